# From the top of the checkout: conda env create -f environment.yml && conda activate oddnodes
name: oddnodes
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint requirements.txt
      - --editable .[workflow]
