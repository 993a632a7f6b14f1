rule judge:
    input:
        unpack(scorecard_inputs),
    output:
        table=report(SCORECARD["table"], caption="../report/scorecard.rst", category="Scorecard"),
        page=SCORECARD["page"],
    params:
        step=lambda wildcards: step("claims.scorecard:judge", absent=absent_evidence()),
    localrule: True
    log:
        f"{LOGS}/scorecard.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
