rule scorecard:
    input:
        *outputs(["scorecard"]),


rule paper:
    input:
        *outputs(["paper"]),


with config_errors():
    check_names_are_free()

# A target for each study. Asked for by name, it fails if its data cannot be had.
for study in STUDIES:

    rule:
        name:
            study
        input:
            *outputs([study], skip_absent_data=False),
