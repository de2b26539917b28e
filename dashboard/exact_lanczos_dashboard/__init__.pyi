from .plots.cg import plot_a_orthogonality as plot_a_orthogonality
from .plots.cg import plot_convergence as plot_convergence
from .plots.cg import plot_orthogonality as plot_orthogonality
from .plots.cg import plot_relative_error as plot_relative_error
from .plots.figures import figures as figures
from .plots.static import plot_curves as plot_curves
from .views.dashboard import Dashboard as Dashboard
