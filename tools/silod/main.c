// SPDX-License-Identifier: GPL-2.0
/* silod: polls a site's cables, drives its relays, keeps its history and serves all that. */
#include <argp.h>
#include <err.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "clock.h"
#include "csv.h"
#include "recorder.h"
#include "spreadsheet.h"
#include "threads.h"

#define EXIT_USAGE 2
#define FLUSH_NS 250000000

enum {
	KEY_CHECK = 256,
	KEY_EXPORT,
	KEY_FROM,
	KEY_TO,
	KEY_SILO,
	KEY_DECIMAL_COMMA
};

const char *argp_program_version = "silod " PACKAGE_VERSION;

struct options {
	const char *path;
	bool check, export, export_option;
	struct csv csv;
};

static const struct argp_option option_list[] = {
	{ "check", KEY_CHECK, NULL, 0, "Check FILE, show what it means, and exit", 0 },
	{ "export", KEY_EXPORT, "WHAT", 0, "Print 'history' or 'journal' as CSV, and exit", 0 },
	{ NULL, 0, NULL, 0, "With --export:", 1 },
	{ "from", KEY_FROM, "TIME", 0, "From this local time, YYYY-MM-DD[ HH:MM[:SS]]", 1 },
	{ "to", KEY_TO, "TIME", 0, "Up to and including this time or day", 1 },
	{ "silo", KEY_SILO, "NAME", 0, "Only this silo", 1 },
	{ "decimal-comma", KEY_DECIMAL_COMMA, NULL, 0, DECIMAL_COMMA_DOC, 1 },
	{ 0 },
};

static error_t parse_option(int key, char *arg, struct argp_state *parser)
{
	struct options *options = parser->input;
	struct csv *csv = &options->csv;

	options->export_option |= key >= KEY_FROM && key <= KEY_DECIMAL_COMMA;
	switch (key) {
	case KEY_CHECK:
		options->check = true;
		break;
	case KEY_EXPORT:
		options->export = true;
		csv->journal = !strcmp(arg, "journal");
		if (!csv->journal && strcmp(arg, "history") != 0)
			argp_error(parser, "--export takes 'history' or 'journal'");
		break;
	case KEY_FROM:
	case KEY_TO:
		if (!parse_local_time(arg, key == KEY_TO, key == KEY_TO ? &csv->to : &csv->from))
			argp_error(parser, "'%s' is not a time as YYYY-MM-DD[ HH:MM[:SS]]", arg);
		break;
	case KEY_SILO:
		csv->silo = arg;
		break;
	case KEY_DECIMAL_COMMA:
		csv->decimal_comma = true;
		break;
	case ARGP_KEY_ARG:
		options->path = arg;
		break;
	case ARGP_KEY_END:
		if (parser->arg_num != 1)
			argp_error(parser, "give one site file");
		if (options->check && options->export)
			argp_error(parser, "--check and --export exclude each other");
		if (options->export_option && !options->export)
			argp_error(parser,
				   "--from, --to, --silo and --decimal-comma need --export");
		if (csv->from > csv->to)
			argp_error(parser, "--from is later than --to");
		break;
	default:
		return ARGP_ERR_UNKNOWN;
	}
	return 0;
}

static void export_csv(const struct site *site, struct csv *csv)
{
	struct database *database = &csv->database;

	database_open(database, site->database, DATABASE_READ);
	/* A silo that has left the site file still has its history. */
	if (csv->silo && !site_find_silo(site, csv->silo) &&
	    !database_run(database, "SELECT count(*) FROM cables WHERE silo = ?", "s", csv->silo) &&
	    !database->error[0])
		errx(EXIT_USAGE, "there is no silo '%s'", csv->silo);
	while (!database->error[0] && !ferror(stdout) && csv_write_part(csv, stdout))
		;
	if (!database_close(database))
		errx(EXIT_FAILURE, "%s: %s", site->database, database->error);
}

static void note(struct state *state, const char *type)
{
	state_lock(state);
	state_add_event(state, (struct event){ .type = type, .value = NAN });
	state_unlock(state);
}

static void __attribute__((noreturn)) run_daemon(const struct site *site)
{
	const struct timespec period = { .tv_nsec = FLUSH_NS };
	struct state *state = state_new(site);
	struct recorder *recorder;
	sigset_t stop;

	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	sigemptyset(&stop);
	sigaddset(&stop, SIGINT);
	sigaddset(&stop, SIGTERM);
	pthread_sigmask(SIG_BLOCK, &stop, NULL);

	note(state, "start");
	recorder = recorder_new(state);
	http_start(state);
	modbus_tcp_start(state);
	modbus_rtu_start(state);
	relays_start(state);
	pollers_start(state);
	do
		recorder_flush(recorder);
	while (sigtimedwait(&stop, NULL, &period) < 0);

	/* The relays stay as they are. The threads hold nothing that needs putting away. */
	note(state, "stop");
	recorder_close(recorder);
	_exit(EXIT_SUCCESS);
}

int main(int argc, char **argv)
{
	static const struct argp argp = {
		.options = option_list,
		.parser = parse_option,
		.args_doc = "FILE",
		.doc = "Watch the silos that the site file FILE describes: poll the nodes that "
		       "'siloctl up FILE' makes, drive the alarm relays, keep the history, and serve "
		       "SCADA, a web page and metrics.",
	};
	struct options options = { .csv.to = INT64_MAX };
	char error[SITE_ERROR_SIZE];
	struct site *site;

	argp_err_exit_status = EXIT_USAGE;
	argp_parse(&argp, argc, argv, 0, NULL, &options);
	site = site_load(options.path, error);
	if (!site)
		errx(EXIT_USAGE, "%s", error);
	if (!site->input_count && !options.export)
		errx(EXIT_USAGE, "%s: there is no [silo NAME] section", options.path);

	if (options.check)
		site_print(site);
	else if (options.export)
		export_csv(site, &options.csv);
	else
		run_daemon(site);
	site_free(site);
	if (fflush(stdout) || ferror(stdout))
		err(EXIT_FAILURE, "standard output");
	return EXIT_SUCCESS;
}
