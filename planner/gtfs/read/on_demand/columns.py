"""The columns of on-demand service: for each file, the required and the optional ones."""

DURATION_COLUMNS = (
    "safe_duration_factor safe_duration_offset mean_duration_factor mean_duration_offset"
)
WINDOW_COLUMNS = (
    "location_id location_group_id start_pickup_drop_off_window end_pickup_drop_off_window "
    f"pickup_booking_rule_id drop_off_booking_rule_id {DURATION_COLUMNS}"
)
ON_DEMAND_COLUMNS = {
    "location_groups": ("location_group_id", "location_id"),
    "location_group_stops": ("location_group_id stop_id", ""),
    "booking_rules": (
        "booking_rule_id",
        "booking_type prior_notice_duration_min prior_notice_duration_max prior_notice_last_day "
        "prior_notice_last_time prior_notice_start_day prior_notice_start_time "
        "prior_notice_service_id message pickup_message drop_off_message phone_number info_url "
        "booking_url",
    ),
}
