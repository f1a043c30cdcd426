"""The public plots and reports. Importing this loads Matplotlib and pandas."""

from opcheck.present.plotting import plot
from opcheck.present.reporting import report
from opcheck.present.rule_plot import plot_rule
from opcheck.present.table_plots import plot_coverage, plot_partitions, plot_similarity

__all__ = ["plot", "plot_coverage", "plot_partitions", "plot_rule", "plot_similarity", "report"]
