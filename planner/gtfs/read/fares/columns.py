"""The fare files, each with its required and its optional columns."""

FARE_COLUMNS = {
    "fare_attributes": ("fare_id price currency_type", "transfers transfer_duration agency_id"),
    "fare_rules": ("fare_id", "route_id origin_id destination_id contains_id"),
    "fare_rider_categories": ("fare_id rider_category_id price", ""),
    "rider_categories": (
        "rider_category_id",
        "rider_category_name rider_category_description is_default_fare_category",
    ),
    "fare_media": ("fare_media_id", "fare_media_name fare_media_type"),
    "fare_products": (
        "fare_product_id amount currency",
        "fare_product_name rider_category_id fare_media_id",
    ),
    "fare_leg_rules": (
        "fare_product_id",
        "leg_group_id network_id from_area_id to_area_id from_timeframe_group_id "
        "to_timeframe_group_id rule_priority",
    ),
    "fare_leg_join_rules": ("from_network_id to_network_id", "from_stop_id to_stop_id"),
    "fare_transfer_rules": (
        "fare_transfer_type",
        "from_leg_group_id to_leg_group_id transfer_count duration_limit duration_limit_type "
        "fare_product_id",
    ),
    "timeframes": ("timeframe_group_id service_id", "start_time end_time"),
    "areas": ("area_id", ""),
    "stop_areas": ("area_id stop_id", ""),
    "networks": ("network_id", ""),
    "route_networks": ("network_id route_id", ""),
}
