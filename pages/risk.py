from roster_core.dashboard.shell import show_page, with_plan
from roster_core.dashboard.views.risk import risk

show_page("risk", with_plan(risk, needs_scenarios=True))
