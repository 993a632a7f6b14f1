"""What each target makes, which data it needs, and which tables feed each figure."""

from collections import namedtuple

Figure = namedtuple("Figure", "study function tables settings")
# A study has one part for each set of data sets that it can be run on separately.
Part = namedtuple("Part", "datasets files")

PLOTS = {}
STUDIES = {}


def table(study, name):
    return f"{RESULTS}/{study}/{name}.csv"


def figure_files(name):
    return {ending: f"{FIGURES}/{name}.{ending}" for ending in ("png", "pdf")}


def plot(name, study, function, folder, tables, **settings):
    """Declare a figure, and return its files and its tables."""
    tables = {part: table(folder, part) for part in tables}
    PLOTS[name] = Figure(study, f"plots.{function}", tables, settings)
    return [*figure_files(name).values(), *tables.values()]


def plot_step(name):
    figure = PLOTS[name]
    return step(figure.function, **figure.settings) | {"style": CONFIG["style"]}


def sweep_files(name, study, title):
    sweep = SWEEPS[name]
    # A clone has the summary but not fits.csv, so asking for that is what makes it fit afresh.
    files = [table(name, "fits"), table(name, "summary")]
    if sweep.plot:
        settings = sweep.plot | {"title": title, "from_paper": sweep.from_paper}
        files += plot(name, study, "sweep:draw", name, ["summary"], **settings)
    return files


def title_of(dataset):
    return DATASETS[dataset].get("title", dataset)


def declare_studies():
    def drawing(name):
        return plot(name, name, f"drawings:{name}", name, ["nodes", "edges"])

    grid = plot("school_frequency", "school", "school:frequency", "school", ["frequency", "grid"])
    days = plot("school_days", "school_days", "school:days", "school_days", ["nodes"])
    trace = plot("convergence", "convergence", "convergence:draw", "convergence", ["trace"])
    STUDIES.update(
        lesmis=[Part(["lesmis"], drawing("lesmis"))],
        school=[Part(["school"], [*grid, *drawing("school")])],
        convergence=[Part(["lesmis"], trace)],
        school_days=[Part(["school", "school_day2"], days)],
        camps=[Part(["blogs"], [table("camps", "summary")])],
        **{study: [] for study in ("twitter", *REAL_TASKS)},
    )
    for dataset, source in DATASETS.items():
        for study in ("twitter", *REAL_TASKS):
            name = f"{study}_{dataset}"
            if study == "twitter":
                files = plot(
                    name,
                    study,
                    "twitter:draw",
                    name,
                    ["counts", "crossed"],
                    title=title_of(dataset),
                    from_paper=dataset == "elysee",
                )
            else:
                title = f"{CONFIG[study]['plot']['title']}: {title_of(dataset)}"
                files = sweep_files(name, study, title)
            if study in source.get("studies", []):
                STUDIES[name] = [Part([dataset], files)]
                STUDIES[study] += STUDIES[name]
    for name, section in CONFIG["sweeps"].items():
        if name in STUDIES or name in PLOTS:
            raise name_taken(name)
        title = section.get("plot", {}).get("title", name)
        STUDIES[name] = [Part([], sweep_files(name, "sweep", title))]
    for name in CONFIG.get("only", []):
        if name not in (allowed := [*STUDIES, "scorecard", "paper"]):
            raise ConfigError("only", unknown("target", name, allowed))


def check_names_are_free():
    """Once all other rules exist: each study is about to become one."""
    for name in CONFIG["sweeps"]:
        if workflow.is_rule(name) or name in ("fits", "networks", "runs"):
            raise name_taken(name)


def name_taken(name):
    return ConfigError(f"sweeps.{name}", "the workflow already uses this name")


with config_errors():
    declare_studies()

SCORECARD = {"table": f"{RESULTS}/scorecard.csv", "page": f"{RESULTS}/scorecard.md"}
PAPER = ["lesmis", "school", "twitter", "convergence"]
PAPER += [name for name in CONFIG["sweeps"] if SWEEPS[name].from_paper]
# The scorecard's tables, by the names that the claims use: study, table and data set.
EVIDENCE = {
    "lesmis": ("lesmis", "nodes", "lesmis"),
    "school": ("school", "nodes", "school"),
    "convergence": ("convergence", "trace", "lesmis"),
    **{f"school_{name}": ("school", name, "school") for name in ("grid", "frequency", "contacts")},
    **{f"elysee_{name}": ("twitter_elysee", name, "elysee") for name in ("counts", "crossed")},
    **{name: (name, "summary", None) for name in PAPER if name in SWEEPS},
}


def part_files(part, skip_absent_data):
    def files(wildcards):
        retry_absent_data()
        if skip_absent_data and any(map(data_problem, part.datasets)):
            return []
        # The network is asked for so that a clone's committed tables are computed afresh.
        return [*map(network_file, part.datasets), *part.files]

    return files


def outputs(targets, skip_absent_data=True):
    """A target's inputs: one function a part, so that none waits for another's data."""
    studies = [name for name in targets if name in STUDIES]
    studies += PAPER if "paper" in targets else []
    scorecard = []
    if {"paper", "scorecard"} & set(targets):
        studies += [study for study, _, _ in EVIDENCE.values() if study in STUDIES]
        scorecard = list(SCORECARD.values())
    parts = {id(part): part for study in studies for part in STUDIES[study]}
    return [*(part_files(part, skip_absent_data) for part in parts.values()), *scorecard]


def absent_evidence():
    retry_absent_data()
    problems = {
        name: dataset and data_problem(dataset)
        for name, (study, _, dataset) in EVIDENCE.items()
        if study in STUDIES
    }
    return {name: problem for name, problem in problems.items() if problem}


def scorecard_inputs(wildcards):
    absent = absent_evidence()
    return {
        name: table(study, part)
        for name, (study, part, _) in EVIDENCE.items()
        if study in STUDIES and name not in absent
    }


def redrawable(wildcards):
    return [
        {"step": plot_step(name), "tables": figure.tables, "files": figure_files(name)}
        for name, figure in PLOTS.items()
    ]
