/* The classifiers made of decision trees: a single tree, a random forest and boosted stumps. Each
 * grows its trees into one table of nodes. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/learning/algorithms.h"
#include "analysis/learning/classifiers/splitting.h"
#include "base/memory.h"
#include "base/random.h"

/* A node is a row: these, then a score for each class. */
enum {
    NODE_IS_ROOT,
    NODE_COLUMN,
    NODE_THRESHOLD, /* values up to this go to the first child */
    NODE_CHILDREN,  /* the row of the first, which the second follows; 0 in a leaf */
    NODE_SCORES,
};

struct growth_limits {
    size_t splits;  /* those that gain most are made first; 0: no limit */
    size_t depth;   /* 0: no limit */
    size_t columns; /* tried at random in each node; 0: all */
};

struct tree_builder {
    struct splitter splitter;
    struct matrix *nodes;
    size_t node_capacity;
    struct random random;
    uint32_t *members, *columns;
    struct open_leaf *open_leaves;
    size_t open_count;
};

/* A leaf that could still be split. */
struct open_leaf {
    size_t node;
    size_t first, count; /* its part of `members` */
    size_t depth;
    struct cut cut;
    double gain;
};

/* The nodes go to the fitted state. Destroy the builder whether or not this fails. */
static bool tree_builder_init(struct tree_builder *builder, const struct training_set *training,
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

/* Adds a tree on the rows that have a weight in `splitter.weights`. A leaf scores each class's
 * share of its weight. */
static bool grow_tree(struct tree_builder *builder, struct growth_limits limits,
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

static void tree_builder_destroy(struct tree_builder *builder)
{
    splitter_destroy(&builder->splitter);
    free(builder->members);
    free(builder->columns);
    free(builder->open_leaves);
}

/* The scores of the leaf that a row reaches from this root. */
static double *leaf_scores(const struct matrix *nodes, size_t root, const double *row)
{
    double *node = matrix_row(nodes, root);
    while (node[NODE_CHILDREN] > 0) {
        bool second = row[(int)node[NODE_COLUMN]] > node[NODE_THRESHOLD];
        node = matrix_row(nodes, (size_t)(int64_t)node[NODE_CHILDREN] + second);
    }
    return node + NODE_SCORES;
}

/* The sum of the trees' scores. */
static bool apply(const struct fitted *fitted, const struct matrix *rows, struct matrix *output,
                  struct error *error)
{
    const struct matrix *nodes = &fitted->parts[0];
    bool ok = matrix_zeros(output, rows->rows, nodes->columns - NODE_SCORES, error);
    for (size_t root = 0; ok && root < nodes->rows; root++) {
        for (size_t i = 0; matrix_row(nodes, root)[NODE_IS_ROOT] > 0 && i < rows->rows; i++) {
            vector_add(matrix_row(output, i), 1, leaf_scores(nodes, root, matrix_row(rows, i)),
                       output->columns);
        }
    }
    return ok;
}

/* Children come after their parent, so every walk ends. */
static bool check(const struct fitted *fitted, struct row_shape input, struct row_shape *output)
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

/* One decision tree, by Gini impurity. */
enum { SPLITS, TREE_DEPTH };

static bool fit_tree(const struct training_set *training, struct fitted *fitted,
                     struct error *error)
{
    struct tree_builder builder;
    struct growth_limits limits = {(size_t)training->values[SPLITS],
                                   (size_t)training->values[TREE_DEPTH]};
    bool ok =
        tree_builder_init(&builder, training, fitted, error) && grow_tree(&builder, limits, error);
    tree_builder_destroy(&builder);
    return ok;
}

static const struct stage tree_stage = {
    .name = "tree",
    .uses_labels = true,
    .parameters =
        {[SPLITS] = {"splits", 600, 1, 1e6, true}, [TREE_DEPTH] = {"depth", 0, 1, 1e3, true}},
    .fit = fit_tree,
    .apply = apply,
    .check = check,
};

const struct algorithm tree_classifier = {
    .name = "tree",
    .summary = "One decision tree",
    .prose = "one decision tree",
    .stages = {&sorted_columns_stage, &tree_stage},
};

/* Breiman's random forest: unpruned trees on bootstrap samples, their leaves' shares added. */
enum { TREES, FEATURES, FOREST_DEPTH };

static void draw_sample(struct tree_builder *builder, const struct training_set *training)
{
    size_t count = training->rows->rows;
    double *weights = memset(builder->splitter.weights, 0, count * sizeof *weights);
    for (size_t draw = 0; draw < count; draw++) {
        size_t row = random_below(&builder->random, count);
        weights[row] += class_weight(training, training->labels[row]);
    }
}

static bool fit_forest(const struct training_set *training, struct fitted *fitted,
                       struct error *error)
{
    const double *values = training->values;
    double usual = log2((double)training->rows->columns + 1);
    struct growth_limits limits = {
        .depth = (size_t)values[FOREST_DEPTH],
        .columns = (size_t)(values[FEATURES] > 0 ? values[FEATURES] : usual),
    };
    struct tree_builder builder;
    bool ok = tree_builder_init(&builder, training, fitted, error);
    for (size_t tree = 0; ok && tree < (size_t)values[TREES]; tree++) {
        draw_sample(&builder, training);
        ok = grow_tree(&builder, limits, error);
    }
    tree_builder_destroy(&builder);
    return ok;
}

static const struct stage forest_stage = {
    .name = "forest",
    .uses_labels = true,
    .parameters = {[TREES] = {"trees", 50, 1, 1e4, true},
                   [FEATURES] = {"features", 0, 1, 1e6, true},
                   [FOREST_DEPTH] = {"depth", 0, 1, 1e3, true}},
    .fit = fit_forest,
    .apply = apply,
    .check = check,
};

const struct algorithm forest_classifier = {
    .name = "forest",
    .summary = "Random forest",
    .prose = "random forest",
    .stages = {&sorted_columns_stage, &forest_stage},
};

/* AdaBoost on stumps, for any number of classes: SAMME, by Zhu, Zou, Rosset and Hastie. */
enum { ESTIMATORS, RATE };

static bool misses(const struct tree_builder *builder, size_t root, size_t row)
{
    const struct training_set *training = builder->splitter.training;
    const double *scores = leaf_scores(builder->nodes, root, matrix_row(training->rows, row));
    return vector_largest(scores, training->class_count) != (size_t)training->labels[row];
}

/* Makes each node of the last tree give all of `stump_weight` to its likeliest class. */
static void set_vote(struct matrix *nodes, size_t root, double stump_weight)
{
    size_t classes = nodes->columns - NODE_SCORES;
    for (size_t node = root; node < nodes->rows; node++) {
        double *scores = matrix_row(nodes, node) + NODE_SCORES;
        size_t likeliest = vector_largest(scores, classes);
        for (size_t k = 0; k < classes; k++) {
            scores[k] = k == likeliest ? stump_weight : 0;
        }
    }
}

/* Weighs the last stump and the rows. False if boosting is over: the stump is perfect, or no better
 * than a guess. */
static bool boost(struct tree_builder *builder, size_t root)
{
    const struct training_set *training = builder->splitter.training;
    size_t count = training->rows->rows;
    double *weights = builder->splitter.weights;
    double hit = 0;
    double missed = 0;
    for (size_t i = 0; i < count; i++) {
        *(misses(builder, root, i) ? &missed : &hit) += weights[i];
    }
    double odds = hit * (double)(training->class_count - 1);
    if (missed <= 0 || odds <= missed) {
        set_vote(builder->nodes, root, missed <= 0);
        return false;
    }
    double stump_weight = training->values[RATE] * (log(odds) - log(missed));
    double hit_factor = exp(-stump_weight);
    for (size_t i = 0; i < count; i++) {
        double weight = weights[i] * (misses(builder, root, i) ? 1 : hit_factor);
        weights[i] = fmax(weight / (missed + hit * hit_factor), DBL_EPSILON);
    }
    set_vote(builder->nodes, root, stump_weight);
    return true;
}

static bool fit_adaboost(const struct training_set *training, struct fitted *fitted,
                         struct error *error)
{
    struct tree_builder builder;
    bool ok = tree_builder_init(&builder, training, fitted, error);
    bool goes_on = ok;
    for (size_t stump = 0; goes_on && stump < (size_t)training->values[ESTIMATORS]; stump++) {
        size_t root = builder.nodes->rows;
        ok = grow_tree(&builder, (struct growth_limits){.depth = 1}, error);
        goes_on = ok && boost(&builder, root);
    }
    tree_builder_destroy(&builder);
    return ok;
}

static const struct stage adaboost_stage = {
    .name = "adaboost",
    .uses_labels = true,
    .parameters =
        {[ESTIMATORS] = {"estimators", 200, 1, 1e5, true}, [RATE] = {"rate", 1, 1e-4, 10}},
    .fit = fit_adaboost,
    .apply = apply,
    .check = check,
};

const struct algorithm adaboost_classifier = {
    .name = "adaboost",
    .summary = "Boosted decision stumps",
    .prose = "boosted decision stumps",
    .stages = {&sorted_columns_stage, &adaboost_stage},
};
