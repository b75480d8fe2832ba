#include "analysis/learning/classifiers/tree_builder.h"

#include <stdlib.h>

#include "base/memory.h"

/* A leaf that could still be split. */
struct open_leaf {
    size_t node;
    size_t first, count; /* its part of `members` */
    size_t depth;
    struct cut cut;
    double gain;
};

bool tree_builder_init(struct tree_builder *builder, const struct training_set *training,
                       struct fitted *fitted, struct error *error)
{
    const struct matrix *rows = training->rows;
    fitted->parts[0].columns = NODE_SCORES + training->class_count;
    *builder = (struct tree_builder){
        .nodes = &fitted->parts[0],
        .random = random_seeded(training->seed, 0),
        .members = allocate(rows->rows, sizeof(uint32_t), error),
        .columns = allocate(rows->columns, sizeof(uint32_t), error),
        .open_leaves = allocate(rows->rows, sizeof(struct open_leaf), error),
    };
    if (!builder->members || !builder->columns || !builder->open_leaves) {
        return false;
    }
    for (uint32_t j = 0; j < rows->columns; j++) {
        builder->columns[j] = j;
    }
    /* In small nodes many columns tie, and the first to be tried wins. */
    random_shuffle(&builder->random, builder->columns, rows->columns, sizeof(uint32_t));
    return splitter_init(&builder->splitter, training, error);
}

/* Goes on past `wanted` columns until one can be cut at all. */
static struct cut find_cut(struct tree_builder *builder, size_t wanted)
{
    size_t count = builder->splitter.training->rows->columns;
    uint32_t *columns = builder->columns;
    struct cut best = {0};
    for (size_t j = 0; j < count && (wanted == 0 || j < wanted || best.purity == 0); j++) {
        size_t pick = wanted ? j + random_below(&builder->random, count - j) : j;
        uint32_t column = columns[pick];
        columns[pick] = columns[j];
        columns[j] = column;
        splitter_try(&builder->splitter, column, &best);
    }
    return best;
}

static bool add_leaf(struct tree_builder *builder, struct open_leaf leaf,
                     struct growth_limits limits, struct error *error)
{
    struct splitter *splitter = &builder->splitter;
    struct matrix *nodes = builder->nodes;
    if (!RESERVE(nodes->values, builder->node_capacity, (nodes->rows + 1) * nodes->columns,
                 error)) {
        return false;
    }
    leaf.node = nodes->rows++;
    double *node = matrix_row(nodes, leaf.node);
    node[NODE_IS_ROOT] = leaf.depth == 0;
    node[NODE_COLUMN] = node[NODE_THRESHOLD] = node[NODE_CHILDREN] = 0;
    splitter_enter(splitter, builder->members + leaf.first, leaf.count);
    size_t classes_present = 0;
    for (size_t k = 0; k < splitter->training->class_count; k++) {
        node[NODE_SCORES + k] = splitter->class_weights[k] / splitter->weight;
        classes_present += splitter->class_weights[k] > 0;
    }
    if (classes_present > 1 && (limits.depth == 0 || leaf.depth < limits.depth)) {
        leaf.cut = find_cut(builder, limits.columns);
        leaf.gain = leaf.cut.purity - splitter->squares / splitter->weight;
        if (leaf.cut.purity > 0) {
            builder->open_leaves[builder->open_count++] = leaf;
        }
    }
    return progress_continue(splitter->training->progress, error);
}

static bool split_leaf(struct tree_builder *builder, struct open_leaf leaf,
                       struct growth_limits limits, struct error *error)
{
    const struct matrix *rows = builder->splitter.training->rows;
    size_t column = leaf.cut.column;
    double below = matrix_row(rows, leaf.cut.below)[column];
    double *node = matrix_row(builder->nodes, leaf.node);
    node[NODE_COLUMN] = (double)column;
    node[NODE_THRESHOLD] = (below + matrix_row(rows, leaf.cut.above)[column]) / 2;
    node[NODE_CHILDREN] = (double)builder->nodes->rows;
    uint32_t *members = builder->members + leaf.first;
    size_t left = 0;
    for (size_t i = 0; i < leaf.count; i++) {
        uint32_t member = members[i];
        members[i] = members[left];
        members[left] = member;
        left += matrix_row(rows, member)[column] <= below;
    }
    struct open_leaf first = {.first = leaf.first, .count = left, .depth = leaf.depth + 1};
    struct open_leaf second = {
        .first = leaf.first + left, .count = leaf.count - left, .depth = first.depth};
    return add_leaf(builder, first, limits, error) && add_leaf(builder, second, limits, error);
}

/* The order matters only if not every leaf will be split. */
static struct open_leaf take_leaf(struct tree_builder *builder, bool best_first)
{
    struct open_leaf *last = &builder->open_leaves[--builder->open_count];
    struct open_leaf *taken = last;
    for (struct open_leaf *leaf = builder->open_leaves; best_first && leaf < last; leaf++) {
        taken = leaf->gain > taken->gain ? leaf : taken;
    }
    struct open_leaf result = *taken;
    *taken = *last;
    return result;
}

bool tree_builder_grow(struct tree_builder *builder, struct growth_limits limits,
                       struct error *error)
{
    struct open_leaf root = {0};
    for (uint32_t i = 0; i < builder->splitter.training->rows->rows; i++) {
        builder->members[root.count] = i;
        root.count += builder->splitter.weights[i] > 0;
    }
    builder->open_count = 0;
    bool ok = add_leaf(builder, root, limits, error);
    for (size_t splits = limits.splits ? limits.splits : SIZE_MAX;
         ok && splits > 0 && builder->open_count > 0; splits--) {
        ok = split_leaf(builder, take_leaf(builder, limits.splits > 0), limits, error);
    }
    return ok;
}

void tree_builder_destroy(struct tree_builder *builder)
{
    splitter_destroy(&builder->splitter);
    free(builder->members);
    free(builder->columns);
    free(builder->open_leaves);
    *builder = (struct tree_builder){0};
}

double *tree_builder_leaf(const struct matrix *nodes, size_t root, const double *row)
{
    double *node = matrix_row(nodes, root);
    while (node[NODE_CHILDREN] > 0) {
        bool second = row[(int)node[NODE_COLUMN]] > node[NODE_THRESHOLD];
        node = matrix_row(nodes, (size_t)(int64_t)node[NODE_CHILDREN] + second);
    }
    return node + NODE_SCORES;
}

bool tree_builder_apply(const struct fitted *fitted, const struct matrix *rows,
                        struct matrix *output, struct error *error)
{
    const struct matrix *nodes = &fitted->parts[0];
    bool ok = matrix_zeros(output, rows->rows, nodes->columns - NODE_SCORES, error);
    for (size_t root = 0; ok && root < nodes->rows; root++) {
        for (size_t i = 0; matrix_row(nodes, root)[NODE_IS_ROOT] > 0 && i < rows->rows; i++) {
            vector_add(matrix_row(output, i), 1,
                       tree_builder_leaf(nodes, root, matrix_row(rows, i)), output->columns);
        }
    }
    return ok;
}

/* Children come after their parent, so every walk ends. */
bool tree_builder_check(const struct fitted *fitted, struct row_shape input,
                        struct row_shape *output)
{
    const struct matrix *nodes = &fitted->parts[0];
    bool ok = nodes->columns > NODE_SCORES;
    for (size_t i = 0; ok && i < nodes->rows; i++) {
        const double *node = matrix_row(nodes, i);
        ok = node[NODE_CHILDREN] == 0 ||
             (node[NODE_CHILDREN] > (double)i &&
              vector_holds_positions(node + NODE_CHILDREN, 1, nodes->rows - 1) &&
              vector_holds_positions(node + NODE_COLUMN, 1, input.columns));
    }
    output->columns = nodes->columns - NODE_SCORES;
    return ok;
}
