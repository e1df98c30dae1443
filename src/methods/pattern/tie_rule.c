#include "methods/pattern/tie_rule.h"

static bool find(struct rule *base, size_t position, struct candidates *candidates)
{
    struct tie_rule *rule = (struct tie_rule *)base;
    struct bytes rest = {rule->target.data + position, rule->target.nbytes - position};
    rule->ties = key_index_longest(&rule->index, rest);
    *candidates = (struct candidates){rule->ties.count, rule->can_carry && rule->ties.count};
    return true;
}

static struct token plain(struct rule *base)
{
    const struct tie_rule *rule = (struct tie_rule *)base;
    if (rule->ties.count == 0)
        return LITERAL_TOKEN;
    return (struct token){1 + ties_earliest(&rule->index, rule->ties), rule->ties.length};
}

static struct token nth(struct rule *base, uint64_t index)
{
    const struct tie_rule *rule = (struct tie_rule *)base;
    return (struct token){1 + ties_nth(&rule->index, rule->ties, (uint32_t)index),
                          rule->ties.length};
}

static bool index_of(struct rule *base, struct token token, uint64_t *index)
{
    const struct tie_rule *rule = (struct tie_rule *)base;
    uint32_t n = 0;
    bool is_tie = token.offset && token.length == rule->ties.length &&
                  ties_index_of(&rule->index, rule->ties, token.offset - 1, &n);
    *index = n;
    return is_tie;
}

bool tie_rule_open(struct tie_rule *rule, struct bytes document, struct bytes target,
                   bool can_carry, struct lzhide_error *err)
{
    *rule = (struct tie_rule){
        .rule = {target.nbytes, .find = find, .plain = plain, .nth = nth, .index_of = index_of},
        .target = target,
        .can_carry = can_carry};
    return key_index_build(&rule->index, document, err);
}

void tie_rule_close(struct tie_rule *rule)
{
    key_index_free(&rule->index);
}
