from roster_core.dashboard.shell import show_page, with_plan
from roster_core.dashboard.views.stochastic import stochastic

show_page("stochastic", with_plan(stochastic, needs_scenarios=True))
