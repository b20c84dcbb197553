# For conda and Binder:  conda env create -f environment.yml
# The packages are those of pyproject.toml, with its test extra; a test keeps the two in step.
name: opinion-shift
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - anywidget>=0.9,<0.12
  - bqplot>=0.13,<0.14
  - cachetools>=5
  - charset-normalizer>=3.3
  - cloudpickle>=3
  - defusedxml>=0.7
  - ipycytoscape==1.3.3
  - ipykernel>=6.29,<8
  - ipython>=8.20
  - ipywidgets>=8.1,<9
  - jinja2>=3.1
  - jupyter_client>=8.6,<9
  - jupyter_server>=2.14,<3
  - jupyterlab>=4.2,<5
  - jupyterlab_server>=2.27
  - loky>=3.5
  - matplotlib-base>=3.9
  - nbformat>=5.10.4
  - networkx>=3.4
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - psutil>=5.9
  - python-calamine>=0.6
  - pyzmq>=25
  - scipy>=1.14
  - segno>=1.6
  - setproctitle>=1.3
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - traitlets>=5.14
  - distributed>=2024.8
  - hatchling>=1.25
  - hypothesis>=6.100
  - nbclient>=0.10
  - packaging>=24
  - pytest>=8
  - pytest-xdist>=3.6
  - pyyaml>=6
  - selenium>=4.26
  - websocket-client>=1.8
  - pip:
      # Move these two up once conda-forge has their versions.
      - tornado>=6.6.2,<7
      - voila>=0.5.13,<0.6
      # conda-forge's playwright is the one for Node.js.
      - playwright>=1.45
      - axe-playwright-python>=0.1.7
      # conda-forge's build asks for a Python that other packages here rule out.
      - zxing-cpp>=2.2
      # The extra `stats`.
      - pyreadstat>=1.3.3
      - rdata>=1.0
      - -e .
