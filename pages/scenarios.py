from roster_core.dashboard.shell import show_page, with_plan
from roster_core.dashboard.views.fixed_rosters import scenarios

show_page("scenarios", with_plan(scenarios, needs_scenarios=True))
