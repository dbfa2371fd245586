"""The columns of XER's tables that P6 expects and that are the same for every schedule."""

from __future__ import annotations

from collections.abc import Mapping

Columns = Mapping[str, str | float]

# Durations stay as planned when a crew's hours are edited.
_FIXED_DURATION = "DT_FixedDUR2"

PROJECT: Columns = {
    "fy_start_month_num": 1,
    "rsrc_self_add_flag": "Y",
    "allow_complete_flag": "Y",
    "rsrc_multi_assign_flag": "Y",
    "checkout_flag": "N",
    "project_flag": "Y",
    "step_complete_flag": "N",
    "cost_qty_recalc_flag": "N",
    "batch_sum_flag": "Y",
    "name_sep_char": ".",
    "def_complete_pct_type": "CP_Drtn",
    "task_code_base": 1000,
    "task_code_step": 10,
    "task_code_prefix": "A",
    "task_code_prefix_flag": "Y",
    "priority_num": 10,
    "strgy_priority_num": 500,
    "wbs_max_sum_level": 2,
    "critical_drtn_hr_cnt": 0,
    "critical_path_type": "CT_TotFloat",
    "def_cost_per_qty": 0,
    "def_duration_type": _FIXED_DURATION,
    "def_qty_type": "QT_Hour",
    "def_rate_type": "COST_PER_QTY",
    "def_task_type": "TT_Task",
    "def_rollup_dates_flag": "Y",
    "add_act_remain_flag": "N",
    "act_this_per_link_flag": "Y",
    "act_pct_link_flag": "N",
    "use_project_baseline_flag": "Y",
    "rem_target_link_flag": "Y",
    "reset_planned_flag": "N",
    "allow_neg_act_flag": "N",
    "sum_assign_level": "SL_Taskrsrc",
    "export_flag": "Y",
}
SCHEDULING: Columns = {
    "sched_outer_depend_type": "SD_Both",
    "sched_open_critical_flag": "N",
    "sched_lag_early_start_flag": "Y",
    "sched_retained_logic": "Y",
    "sched_progress_override": "N",
    "sched_setplantoforecast": "N",
    "sched_float_type": "FT_FF",
    # Lags are the successor's working time, as in Project. Counted otherwise, the dates would move.
    "sched_calendar_on_relationship_lag": "rcal_Successor",
    "sched_use_expect_end_flag": "Y",
    "sched_use_project_end_date_for_float": "Y",
    "level_keep_sched_date_flag": "Y",
}
BREAKDOWN: Columns = {
    "est_wt": 1,
    "sum_data_flag": "N",
    "status_code": "WS_Open",
    "ev_compute_type": "EC_Cmp_pct",
    "ev_etc_compute_type": "EE_Rem_hr",
}
RESOURCE: Columns = {
    "def_qty_per_hr": 1,
    "cost_qty_type": "QT_Hour",
    "active_flag": "Y",
    "auto_compute_act_flag": "Y",
    "def_cost_qty_link_flag": "Y",
    "ot_flag": "N",
}
TASK: Columns = {
    "duration_type": _FIXED_DURATION,
    "complete_pct_type": "CP_Drtn",
    "priority_type": "PT_Normal",
    "est_wt": 1,
    "rev_fdbk_flag": "N",
    "lock_plan_flag": "N",
    "auto_compute_act_flag": "N",
    "driving_path_flag": "N",
}
ASSIGNMENT: Columns = {
    "act_ot_qty": 0,
    "act_ot_cost": 0,
    "target_lag_drtn_hr_cnt": 0,
    "relag_drtn_hr_cnt": 0,
    "rollup_dates_flag": "Y",
    "cost_qty_link_flag": "Y",
    "ts_pend_act_end_flag": "N",
    "rate_type": "COST_PER_QTY",
    "cost_per_qty_source_type": "ST_Custom",
}
