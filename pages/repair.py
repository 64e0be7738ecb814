from roster_core.dashboard.shell import show_page, with_plan
from roster_core.dashboard.views.repair import repair

show_page("repair", with_plan(repair))
