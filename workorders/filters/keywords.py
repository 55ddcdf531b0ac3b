from common.filters import FilterSet


class KeywordRuleFilters(FilterSet):
    search_fields = ("text", "mode", "component__code", "component__name", "failure_code__code")
