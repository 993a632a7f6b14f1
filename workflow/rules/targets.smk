"""A target for each study. Asked for by name, it fails if its data cannot be had."""

for study in STUDIES:

    rule:
        name:
            study
        input:
            *outputs([study], skip_absent_data=False),


rule scorecard:
    input:
        *outputs(["scorecard"]),


rule paper:
    input:
        *outputs(["paper"]),
