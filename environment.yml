# conda env create --file environment.yml, in this folder. A test keeps it in step with pyproject.toml.
name: exact-lanczos
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - bokeh>=3.7
  - gmpy2>=2.2
  - holoviews>=1.21
  - lazy-loader>=0.4
  - loky>=3.4
  - matplotlib>=3.9
  - mpmath>=1.3
  - numba>=0.61
  - numpy>=2.0
  - pandas>=2.2
  - panel>=1.9
  - psutil>=5.9
  - scipy>=1.15
  - tqdm>=4.66
  - jupyterlab>=4.2
  - pip
  - pip:
      - --editable .
