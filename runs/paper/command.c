/* bu-bench paper */
#include <string.h>
#include <unistd.h>

#include "base/spawn.h"
#include "runs/commands.h"
#include "runs/machine.h"
#include "runs/paper/items.h"
#include "runs/paper/parts.h"
#include "runs/sweep/store.h"
#include "runs/sweep/sweep.h"
#include "solve/program/ranks.h"

const cli_command paper_command = {
    .name = "bu-bench paper",
    .purpose = "regenerate the papers' tables and figures, with a verdict on each claim",
    .usage = "[FLAG]...",
    .about =
        "Runs the papers' experiments on this machine, prints the verdicts, and writes "
        "report.html. By default it caps the pivots of "
        "each run, and takes about fifteen minutes on two cores. What the machine cannot run is "
        "skipped, with the reason.",
    .examples = "bu-bench paper --out paper\nbu-bench paper --only fig9,table9 "
                "--device cuda --full",
    .flags = bench_flags,
    .flag_count = BENCH_FLAGS,
    .options = FOR_PAPER,
    .omitted = ~(FLAG_BIT(FLAG_OUT) | FLAG_BIT(FLAG_OVERWRITE) | FLAG_BIT(FLAG_RESUME) |
                 FLAG_BIT(FLAG_LIST) | FLAG_BIT(FLAG_FULL) | FLAG_BIT(FLAG_ONLY) |
                 FLAG_BIT(FLAG_NETLIB) | FLAG_BIT(FLAG_SHARD) | FLAG_BIT(FLAG_EXPERIMENTS)),
};

typedef struct paper_run {
    const cli_arguments *given;
    const bu_registry *registry;
    char items[1024], experiments[2048];
    part_list list;
    shard shard;
    path_text folder;
    notes manifest, earlier, machine;
    arena memory;
} paper_run;

static bu_status choose_items(paper_run *r, bu_error *error)
{
    const char *names[256];
    int count = 0;
    for (int i = 0; paper_item(i); i++)
        for (char *rest = arena_text(&r->memory, paper_item(i)->names);
             rest && count < COUNT(names);)
            names[count++] = strsep(&rest, " ");
    cli_words only = {0};
    TRY(cli_split(r->given, FLAG_ONLY, &r->memory, &only, error));
    for (int w = 0; w < only.count; w++) {
        if (choose_name("item", only.words[w], names, count, NULL) >= 0)
            continue;
        const char *nearest = nearest_name(only.words[w], names, count);
        return FAIL(error, BU_INVALID, "unknown item '%s'%s%s; see bu-bench paper --list",
                    excerpt(only.words[w]).text, nearest ? "; the nearest is " : "",
                    nearest ? nearest : "");
    }
    /* A run that an earlier release began goes on without the items that have come since. */
    const char *begun = notes_get(&r->earlier, "items");
    const item *it;
    for (int i = 0; (it = paper_item(i)); i++) {
        if (it->is_later && *begun && !has_word(begun, item_name(it).text))
            continue;
        bool wanted = !only.count;
        for (int w = 0; w < only.count; w++)
            wanted |= has_word(it->names, only.words[w]);
        if (!wanted)
            continue;
        append_to(r->items, sizeof r->items, "%s%s", *r->items ? " " : "", item_name(it).text);
        append_to(r->experiments, sizeof r->experiments, " %s", it->experiments);
    }
    return BU_OK;
}

static void describe_run(paper_run *r)
{
    notes_add(&r->manifest, "format", "%d", PAPER_FORMAT);
    shard_describe(&r->manifest, r->shard);
    notes_add(&r->manifest, "protocol", "%s", cli_value(r->given, FLAG_FULL) ? "full" : "quick");
    notes_add(&r->manifest, "items", "%s", r->items);
    for (const part *p = r->list.parts; p < r->list.parts + r->list.count; p++) {
        notes_add(&r->manifest, format_short("part %s", p->experiment).text, "%s", p->folder);
        notes_add(&r->manifest, format_short("flags %s", p->folder).text, "%s", p->flags);
    }
    for (const note *s = r->list.skipped.items; s < r->list.skipped.items + r->list.skipped.count;
         s++) {
        notes_add(&r->manifest, format_short("skipped %s", s->key).text, "%s", s->value);
        cli_say("skipping the experiment %s: %s", s->key, s->value);
    }
}

/* An earlier run's results go at once, so that an interrupted run never mixes with them. */
static bu_status open_folder(paper_run *r, bu_error *error)
{
    const path_text manifest = format_path("%s/paper.txt", r->folder.text);
    if (r->earlier.count)
        return require_same_notes(r->folder.text, &r->earlier, &r->manifest, error);
    for (const part *p = r->list.parts; p < r->list.parts + r->list.count; p++)
        remove_results(format_path("%s/%s", r->folder.text, p->folder).text);
    remove_results(r->folder.text);
    TRY(notes_write(&r->machine, format_path("%s/machine.txt", r->folder.text).text, error));
    return notes_write(&r->manifest, manifest.text, error);
}

static bu_status run_ranks(const part *p, const char *folder, bu_error *error)
{
    const path_text self = own_program(), log = format_path("%s.log", folder);
    const short_text ranks = format_short("%d", p->ranks);
    const char *argv[MOST_WORDS + 16] = {"mpirun", "--use-hwthread-cpus", "-np", ranks.text};
    int count = 4;
    if (geteuid() == 0)
        argv[count++] = "--allow-run-as-root";
    argv[count++] = self.text;
    for (int i = 0; i < p->count; i++)
        argv[count++] = p->words[i];
    const char *const more[] = {"--no-plots", "--resume", "--out", folder};
    memcpy(argv + count, more, sizeof more);
    if (spawn_program(argv, (spawn_options){.log = log.text}, NULL) == BU_OK)
        return BU_OK;
    return FAIL(error, BU_FAILED, "mpirun failed; see %s", log.text);
}

/* A folder is either empty by now or this run's own, so every sweep can be told to resume. */
static bu_status run_part(const paper_run *r, const part *p, bu_error *error)
{
    const path_text folder = format_path("%s/%s", r->folder.text, p->folder);
    if (p->ranks)
        return run_ranks(p, folder.text, error);
    cli_arguments arguments;
    TRY(part_arguments(p, &arguments, error));
    arguments.items[arguments.count].flag = FLAG_OUT;
    arguments.items[arguments.count++].value = folder.text;
    if (p->is_profile)
        return file_exists(format_path("%s/steps.csv", folder.text).text)
                   ? BU_OK
                   : profile_run(&arguments, r->registry, false, error);
    arguments.items[arguments.count].flag = FLAG_RESUME;
    arguments.items[arguments.count++].value = "";
    return sweep_run(&arguments, r->registry, false, error);
}

static bu_status run_parts(const paper_run *r, bu_error *error)
{
    cli_catch_interrupts();
    for (int i = 0; i < r->list.count; i++) {
        const part *p = &r->list.parts[i];
        if (p->is_elsewhere)
            continue;
        cli_say("%d of %d, %s: %s", i + 1, r->list.count, p->folder, p->flags);
        const bu_status status = run_part(r, p, error);
        if (cli_interrupted())
            return FAIL(error, BU_FAILED,
                        "interrupted. To go on, repeat the command with --resume --out %s",
                        r->folder.text);
        if (status == BU_NO_MEMORY)
            cli_say("skipping %s: %s", p->folder, error->message);
        else
            TRY(status);
    }
    return BU_OK;
}

static bu_status announce_time(const paper_run *r, bu_error *error)
{
    double seconds;
    if (!cli_value(r->given, FLAG_FULL)) {
        cli_say("runs are capped at the --pivots shown; --full lifts the caps");
        return BU_OK;
    }
    TRY(estimate_seconds(&r->list, r->registry, &seconds, error));
    cli_say("the full protocol takes roughly %s. Ctrl-C stops it, and --resume goes on",
            seconds > 2 * 86400 ? format_short("%.0f days", seconds / 86400).text
                                : format_seconds(seconds).text);
    return BU_OK;
}

static bu_status read_earlier_run(paper_run *r, bu_error *error)
{
    const char *out = cli_value(r->given, FLAG_OUT);
    const path_text manifest = format_path("%s/paper.txt", out ? out : "");
    return out && cli_value(r->given, FLAG_RESUME) && file_exists(manifest.text)
               ? notes_read(&r->earlier, manifest.text, error)
               : BU_OK;
}

static bu_status run_all(paper_run *r, bu_error *error)
{
    lp_options options = {0};
    cli_device device;
    if (ranks_count() > 1)
        return FAIL(error, BU_INVALID, "run this without mpirun: it starts its own ranks");
    TRY(shard_parse(cli_value(r->given, FLAG_SHARD), "--shard", &r->shard, error));
    TRY(read_earlier_run(r, error));
    TRY(choose_items(r, error));
    TRY(options_read(r->given, NULL, &options, error));
    TRY(cli_choose_device(&options.basis, &device, error));
    TRY(parts_make(&r->list, r->given, &device, r->experiments, &r->earlier, error));
    TRY(parts_deal(&r->list, r->shard, error));
    TRY(choose_folder(r->given, &r->folder, error));
    describe_run(r);
    describe_machine(&r->machine, &device, r->given);
    TRY(announce_time(r, error));
    TRY(open_folder(r, error));
    if (r->list.count)
        cli_warn_of_slow_blas(&device);
    TRY(run_parts(r, error));
    if (!r->shard.count)
        return paper_redraw(r->folder.text, error);
    cli_say("%s is finished; bu-bench merge joins the shards and gives the verdicts",
            r->folder.text);
    return shard_mark_finished(r->folder.text, r->shard, 0, error);
}

bu_status run_paper(const cli_arguments *given, bu_registry *registry, bu_error *error)
{
    if (cli_value(given, FLAG_LIST)) {
        for (int i = 0; paper_item(i); i++)
            printf("%-34s %s\n", paper_item(i)->names, paper_item(i)->title);
        return BU_OK;
    }
    paper_run r = {.given = given, .registry = registry};
    const bu_status status = run_all(&r, error);
    parts_free(&r.list);
    notes_free(&r.manifest);
    notes_free(&r.earlier);
    notes_free(&r.machine);
    arena_free(&r.memory);
    return status;
}
