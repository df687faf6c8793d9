import pytest

# For a test of something other than accuracy, on a model for which the method is rightly doubted.
far_off = pytest.mark.filterwarnings(
    "ignore:.*(is off by about|may be far off|is far from what):hopdist.AccuracyWarning"
)
