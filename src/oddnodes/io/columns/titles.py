"""Interpret the titles of columns: which name the ends of an edge, a weight, a time and so on."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import combinations, zip_longest

# Titles of the two ends of an edge. `_AFFIX` may be around them, as in source_id.
_ENDS = [
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"),
    ("src", "trg"), ("source", "destination"), ("origin", "destination"), ("origin", "dest"),
    ("sender", "receiver"), ("sender", "recipient"), ("ego", "alter"), ("tail", "head"),
    ("parent", "child"), ("follower", "followee"), ("follower", "followed"), ("citing", "cited"),
    ("row", "col"), ("row", "column"), ("quelle", "ziel"), ("von", "nach"), ("source", "cible"),
    ("origen", "destino"), ("origem", "destino"), ("startid", "endid"),
]  # fmt: skip
_AFFIX = re.compile(r"^(?:node|vertex|user|id)(?=..)|(?<=..)(?:node|vertex|user)?(?:id|name)?$")
_NUMBERED_STEM = re.compile(
    r"(?:node|vertex|var|id|name|person|actor|user|author|character|protein|gene|item"
    r"|interactor|participant)(?:id|name)?"
)
# Titles of the two ends that could equally be the names of two nodes, in a file without a header.
_WEAK_ENDS = [("i", "j"), ("u", "v"), ("v1", "v2"), ("x1", "x2"), ("column1", "column2")]
# Roles that say that a row goes from the one to the other. Source and target do not, nor from and
# to, since NetworkX and igraph write them for undirected graphs too.
_DIRECTED_ROLES = {
    ("sender", "receiver"), ("sender", "recipient"), ("payer", "payee"), ("caller", "callee"),
    ("calling", "called"), ("caller", "called"), ("buyer", "seller"), ("lender", "borrower"),
    ("rater", "rated"), ("rater", "ratee"), ("client", "server"), ("follower", "followee"),
    ("follower", "followed"), ("citing", "cited"), ("origin", "destination"), ("origin", "dest"),
    ("orig", "dest"),
}  # fmt: skip
# Words that tell the two ends apart in titles that are otherwise the same, as in src_ip, dst_ip.
_ROLES = {*_ENDS, *_DIRECTED_ROLES, ("subject", "object"), ("start", "end"), ("home", "away")}
_COUNTERS = {("1", "2"), ("a", "b"), ("i", "j"), ("x", "y")}
# What a column holds, by the words of its title. A role is a word such as giver or applicant.
NODE, ROLE, ATTRIBUTE, MEASURE = "node", "role", "attribute", "measure"
_MEANINGS = {
    NODE: "id name node vertex user account address ip person actor author customer member item "
    "product gene protein drug host partner friend page paper student patient employee who whom "
    "source target src dst film movie article company firm owner client server "
    "manager merchant card wallet email phone url domain species plant course sku station",
    ATTRIBUTE: "type kind class category group team region country city state department dept "
    "gender sex age label status channel port role code currency layer action method note comment "
    "medium mode text subject memo message description reason grade cohort tier sector color "
    "zip event protocol lang language site",
    MEASURE: "weight weights value count freq score rating amount duration price total quantity "
    "qty bytes size length distance cost sign index suid uuid edgeid rowid unnamed interaction "
    "relation predicate fee balance sum seconds "
    "minutes hours calls visits messages times strength probability confidence amt percent payment",
}
_MEASURES_ALONE = ("end", "terminus", "until", "since", "n", "no", "number", "row", "order")
_MEANING = {word: meaning for meaning, known in _MEANINGS.items() for word in known.split()}
WEIGHT_NAMES = ("weight", "weights", "value", "w", "count", "freq", "poids", "gewicht", "peso")
_TIME = re.compile(
    r"t|(?:\w+ )*(?:ts|(?:date|unix)?time(?:stamp|set)?|date|day|week|month|year|epoch|when|onset"
    r"|datum|zeit|jahr|fecha|année)(?: (?:utc|gmt|local|s|ms|us|ns|step|stamp|sent))?"
    r"|\w+(?:ed|nt) (?:at|on|utc)|created|start"
)


def words(title: str) -> list[str]:
    """Split a title into its words and numbers, in lower case.

    >>> words("srcIP"), words("Node_1")
    (['src', 'ip'], ['node', '1'])
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", title))
    return re.findall(r"\d+|[^\W\d_]+", spaced.casefold())


def is_time_title(title: str) -> bool:
    """Whether a column of this title is likely to hold times.

    >>> [is_time_title(title) for title in ("Order date", "created_at", "candidate")]
    [True, True, False]
    """
    return _TIME.fullmatch(" ".join(words(title)[-4:])) is not None


def meaning(title: str, beside: Sequence[str] = ()) -> str | None:
    """What a column holds, by its title's last known word. `beside` has the other titles.

    Returns `NODE`, `ROLE` (such as giver), `ATTRIBUTE`, `MEASURE` (which includes times) or None.

    >>> [meaning(title) for title in ("user_id", "team_id", "sent_at", "giver", "p")]
    ['node', 'attribute', 'measure', 'role', None]
    >>> meaning("user_floor", beside=["user"])
    'attribute'
    """
    if is_time_title(title) or bare_title(title) in (*_MEANING, *_MEASURES_ALONE):
        return _MEANING.get(bare_title(title), MEASURE)
    own = words(title)
    if own[1:] and own[-1] not in _MEANING and own[-1].isalpha() and own[:-1] in map(words, beside):
        return ATTRIBUTE
    known = sorted(filter(_MEANING.get, own), key=lambda word: word not in ("id", "name"))
    if known:
        return _MEANING[known[-1]]
    return ROLE if re.fullmatch(r"\w{2,}(?:er|or|ee|ant|ent)", title) else None


def end_order(first: str, second: str) -> tuple[int, int] | None:
    """The positions of the source and the target, if two titles differ only in which end they are.

    >>> end_order("dst_ip", "src_ip"), end_order("team_1", "team_2"), end_order("drug", "target")
    ((1, 0), (0, 1), None)
    """
    return _order_by_roles(first, second, _ROLES | _COUNTERS) or named_ends(
        [first, second], weak=True
    )


def imply_direction(first: str, second: str) -> bool:
    """Whether these two titles of ends say that a row goes from the one to the other.

    >>> imply_direction("payer_id", "payee_id"), imply_direction("source", "target")
    (True, False)
    """
    return _order_by_roles(first, second, _DIRECTED_ROLES) is not None


def _order_by_roles(first: str, second: str, roles: set[tuple[str, str]]) -> tuple[int, int] | None:
    """(0, 1) or (1, 0) if the titles differ in one word, which is a pair in `roles`; else None."""
    differing = [pair for pair in zip_longest(words(first), words(second)) if pair[0] != pair[1]]
    if len(differing) == 1 and (differing[0] in roles or differing[0][::-1] in roles):
        return (0, 1) if differing[0] in roles else (1, 0)
    return None


def have_roles(cells: Sequence[str]) -> bool:
    """Whether two of these cells are titles such as from_station and to_station."""
    return any(_order_by_roles(*pair, _ROLES) for pair in combinations(cells[:30], 2))


def are_edge_titles(cells: Sequence[str]) -> bool:
    """Whether these cells, taken alone, are plainly the titles of a table of edges.

    >>> are_edge_titles(["user_id", "item_id", "stars"]), are_edge_titles(["Directed", "graph"])
    (True, False)
    """
    if not all(re.match(r"[^\W\d]", cell) and ":" not in cell for cell in cells):
        return False
    n_nodes = sum(meaning(cell) == NODE and not cell[-1].isdigit() for cell in cells)
    return bool(named_ends(cells, weak=True)) or have_roles(cells) or n_nodes >= 2


def bare_title(title: str) -> str:
    """The title in lower case, with only its letters and digits.

    >>> bare_title("#Source_ID")
    'sourceid'
    """
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", title).casefold())


def named_ends(titles: Sequence[str], weak: bool = False) -> tuple[int, int] | None:
    """The columns of the two ends of an edge, if the titles name them.

    `weak` admits titles such as i and j, which could as well be names of nodes.

    >>> named_ends(["Id", "Target", "Source"]), named_ends(["year", "node_a", "node_b"], weak=True)
    ((2, 1), (1, 2))
    """
    simple = [bare_title(title) for title in titles]
    for keys in (simple, [_AFFIX.sub("", title) for title in simple]):
        for first, second in _ENDS + (_WEAK_ENDS if weak else []):
            if first in keys and second in keys:
                return keys.index(first), keys.index(second)
    for column, title in enumerate(simple if weak else []):
        twin = title[:-1] + {"1": "2", "a": "b", "i": "j"}.get(title[-1:], "")
        if _NUMBERED_STEM.fullmatch(title[:-1]) and twin != title[:-1] and twin in simple:
            return column, simple.index(twin)
    return None


def are_numbered(titles: Sequence[str]) -> bool:
    """Whether the titles are one word of at least three letters, followed by 1, 2 and so on.

    >>> are_numbered(["Friend 1", "Friend 2"]), are_numbered(["n1", "n2"])
    (True, False)
    """
    simple = [bare_title(title) for title in titles]
    stem = simple[0][:-1] if len(simple) > 1 else ""
    return len(stem) > 2 and simple == [f"{stem}{at + 1}" for at in range(len(simple))]
