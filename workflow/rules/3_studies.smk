"""Sections 1.1, 3, 5.3 and 5.4, and our other studies of one real network.

experiments/studies/study_table.py declares them. Each of its steps becomes a rule here.
"""

for study_name, study in STUDIES.items():
    for rule_name, step in study.steps.items():
        section = CONFIG[study_name]

        rule:
            name:
                rule_name
            input:
                [FOLDERS.network(dataset) for dataset in study.networks],
            output:
                **tables_of(study_name, step),
            params:
                function=function_of(step),
                settings=step.settings(CONFIG) if step.settings else section | {"seed": SEED},
                caption=step.caption,
                code=code("study", lambda wildcards, step=step: [function_of(step)]),
            # Long jobs, which would leave the other cores idle if they came last.
            priority: 1
            resources:
                **by_network(section.get("design")),
            log:
                f"<logs>/{rule_name}.log",
            conda:
                ENVIRONMENT
            script:
                "../scripts/study.py"


# Hubs and mixed members among the best connected nodes of any data set.
rule analyse_twitter:
    input:
        "<results>/networks/{dataset}.npz",
    output:
        **tables_of("twitter_{dataset}", TWITTER),
    params:
        function=function_of(TWITTER),
        settings=lambda wildcards: CONFIG["twitter"]
        | CONFIG["datasets"][wildcards.dataset].get("twitter", {})
        | {"seed": SEED},
        code=code("study", lambda wildcards: [function_of(TWITTER)]),
    resources:
        **by_network(),
    log:
        "<logs>/twitter/{dataset}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/study.py"
