// SPDX-License-Identifier: GPL-2.0
/* The routes. They run in libmicrohttpd's one thread, and change nothing. */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "api.h"
#include "clock.h"
#include "listener.h"
#include "stream.h"
#include "threads.h"

#define MAX_CONNECTIONS 128
#define IDLE_SECONDS 15
#define MAX_EVENTS 1000
#define MAX_NUMBER 999999999999LL

/* Builds a file of page/ into the program, as a string. */
#define EMBED(symbol, file)                                                                  \
	__asm__(".pushsection .rodata\n" #symbol ": .incbin \"tools/silod/page/" file "\"\n" \
		".byte 0\n.popsection");                                                     \
	extern const char(symbol)[] __attribute__((visibility("hidden")))

EMBED(page_html, "index.html");
EMBED(page_style, "style.css");
EMBED(page_app, "app.js");
EMBED(page_views, "views.js");
EMBED(page_trend, "trend.js");
EMBED(page_dom, "dom.js");
EMBED(page_words, "words.js");

static const struct {
	const char *path, *type, *text;
} files[] = {
	{ "/", "text/html; charset=utf-8", page_html },
	{ "/page/style.css", "text/css", page_style },
	{ "/page/app.js", "text/javascript", page_app },
	{ "/page/views.js", "text/javascript", page_views },
	{ "/page/trend.js", "text/javascript", page_trend },
	{ "/page/dom.js", "text/javascript", page_dom },
	{ "/page/words.js", "text/javascript", page_words },
};

struct request {
	struct state *state;
	struct MHD_Connection *connection;
	/* The first reason to refuse it. */
	unsigned int status;
	char error[320];
};

static enum MHD_Result respond(struct request *request, const char *type,
			       struct MHD_Response *response)
{
	enum MHD_Result result;

	if (!response)
		return MHD_NO;
	MHD_add_response_header(response, "Content-Type", type);
	MHD_add_response_header(response, "Cache-Control", "no-store");
	MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
	MHD_add_response_header(response, "Content-Security-Policy",
				"default-src 'self'; img-src data:");
	if (request->status == MHD_HTTP_METHOD_NOT_ALLOWED)
		MHD_add_response_header(response, "Allow", "GET, HEAD");
	result = MHD_queue_response(request->connection, request->status ?: MHD_HTTP_OK, response);
	MHD_destroy_response(response);
	return result;
}

/* Sends @root, or the error if the request has been refused. */
static enum MHD_Result respond_json(struct request *request, json_object *root)
{
	struct MHD_Response *response;
	const char *text;
	size_t length;

	if (request->status) {
		json_object_put(root);
		root = json_object_new_object();
		json_object_object_add(root, "error", json_object_new_string(request->error));
	}
	text = json_object_to_json_string_length(root, JSON_C_TO_STRING_NOSLASHESCAPE, &length);
	response = MHD_create_response_from_buffer(length, (void *)text, MHD_RESPMEM_MUST_COPY);
	json_object_put(root);
	return respond(request, "application/json", response);
}

static void refuse(struct request *request, unsigned int status, const char *subject,
		   const char *why)
{
	if (request->status)
		return;
	request->status = status;
	snprintf(request->error, sizeof(request->error), "%s: %s", subject, why);
}

static const char *argument(struct request *request, const char *name)
{
	return MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
}

/* From 1 to @max. An @otherwise of 0 makes it required. */
static int64_t number_argument(struct request *request, const char *name, int64_t max,
			       int64_t otherwise)
{
	const char *text = argument(request, name);
	char why[64], *end = NULL;
	int64_t value = text ? strtoll(text, &end, 10) : otherwise;

	snprintf(why, sizeof(why), "give a number from 1 to %lld", (long long)max);
	if ((end && *end) || value < 1 || value > max)
		refuse(request, MHD_HTTP_BAD_REQUEST, name, why);
	return value;
}

static int64_t time_argument(struct request *request, const char *name, int64_t otherwise)
{
	const char *text = argument(request, name);

	if (text && !parse_local_time(text, !strcmp(name, "to"), &otherwise))
		refuse(request, MHD_HTTP_BAD_REQUEST, name,
		       "give Unix seconds or YYYY-MM-DD[THH:MM[:SS]]");
	return otherwise;
}

static const struct site_silo *silo_argument(struct request *request)
{
	const struct site_silo *silo =
		site_find_silo(request->state->site, argument(request, "silo") ?: "");

	if (!silo)
		refuse(request, MHD_HTTP_NOT_FOUND, "silo", "no such silo");
	return silo;
}

static bool open_database(struct request *request, struct database *database)
{
	*database = (struct database){ 0 };
	return !request->status &&
	       database_open(database, request->state->site->database, DATABASE_READ);
}

static enum MHD_Result respond_from(struct request *request, struct database *database,
				    json_object *root)
{
	if (!database_close(database))
		refuse(request, MHD_HTTP_SERVICE_UNAVAILABLE, "database", database->error);
	return respond_json(request, root);
}

static enum MHD_Result get_silo(struct request *request)
{
	const struct site_silo *silo = silo_argument(request);

	return respond_json(request, silo ? api_silo(request->state, silo) : NULL);
}

static enum MHD_Result get_history(struct request *request)
{
	struct state *state = request->state;
	int64_t number = number_argument(request, "input", state->site->last_number, 0);
	int64_t sensor = number_argument(request, "sensor", SITE_MAX_SENSORS, 0);
	int64_t to = time_argument(request, "to", time(NULL));
	int64_t from = time_argument(request, "from", to - DAY_S);
	const struct input *input = request->status ? NULL : state->by_number[number];
	struct database database;
	json_object *root = NULL;

	if (!request->status && !input)
		refuse(request, MHD_HTTP_NOT_FOUND, "input", "no cable has this number");
	if (open_database(request, &database) && input)
		root = api_history(&database, input->config, sensor, from, to);
	return respond_from(request, &database, root);
}

static enum MHD_Result get_journal(struct request *request)
{
	int64_t before = number_argument(request, "before", MAX_NUMBER, MAX_NUMBER);
	int limit = (int)number_argument(request, "limit", MAX_EVENTS, 100);
	struct database database;
	json_object *root = NULL;

	if (open_database(request, &database))
		root = api_journal(&database, before, limit);
	return respond_from(request, &database, root);
}

static enum MHD_Result get_csv(struct request *request, bool journal)
{
	const struct site_silo *silo = argument(request, "silo") ? silo_argument(request) : NULL;
	struct csv csv = {
		.journal = journal,
		.decimal_comma = argument(request, "decimal_comma") &&
				 number_argument(request, "decimal_comma", 1, 0),
		.from = time_argument(request, "from", 0),
		.to = time_argument(request, "to", INT64_MAX),
		.silo = silo ? silo->name : NULL,
	};

	if (!open_database(request, &csv.database))
		return respond_from(request, &csv.database, NULL);
	sqlite3_exec(csv.database.db, "PRAGMA cache_size = 32", NULL, NULL, NULL);
	return respond(request, "text/csv; charset=utf-8", stream_csv(&csv));
}

static enum MHD_Result route(struct request *request, const char *path)
{
	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		if (!strcmp(path, files[i].path))
			return respond(request, files[i].type,
				       MHD_create_response_from_buffer(strlen(files[i].text),
								       (void *)files[i].text,
								       MHD_RESPMEM_PERSISTENT));
	if (!strcmp(path, "/api/site"))
		return respond_json(request, api_site(request->state));
	if (!strcmp(path, "/api/silo"))
		return get_silo(request);
	if (!strcmp(path, "/api/history"))
		return get_history(request);
	if (!strcmp(path, "/api/journal"))
		return get_journal(request);
	if (!strcmp(path, "/history.csv") || !strcmp(path, "/journal.csv"))
		return get_csv(request, path[1] == 'j');
	if (!strcmp(path, "/metrics"))
		return respond(request, "text/plain; version=0.0.4; charset=utf-8",
			       stream_metrics(request->state));
	refuse(request, MHD_HTTP_NOT_FOUND, "path", "no such route");
	return respond_json(request, NULL);
}

static enum MHD_Result handle(void *state, struct MHD_Connection *connection, const char *path,
			      const char *method, const char *version, const char *upload,
			      size_t *upload_size, void **context)
{
	struct request request = { .state = state, .connection = connection };

	(void)version;
	(void)upload;
	(void)context;
	*upload_size = 0;
	if (!strcmp(method, "GET") || !strcmp(method, "HEAD"))
		return route(&request, path);
	refuse(&request, MHD_HTTP_METHOD_NOT_ALLOWED, "method", "silod is read-only");
	return respond_json(&request, NULL);
}

void http_start(struct state *state)
{
	if (!state->site->http.length)
		return;
	if (!MHD_start_daemon(MHD_USE_POLL_INTERNAL_THREAD, 0, NULL, NULL, handle, state,
			      MHD_OPTION_LISTEN_SOCKET,
			      listen_on(&state->site->http, "the page is at http://"),
			      MHD_OPTION_CONNECTION_LIMIT, MAX_CONNECTIONS,
			      MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS, MHD_OPTION_END))
		errx(EXIT_FAILURE, "cannot start the HTTP server");
}
