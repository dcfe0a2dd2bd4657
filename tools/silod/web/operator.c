// SPDX-License-Identifier: GPL-2.0
/* Commands from the page: only from silod's own page, with the password, and with few guesses. */
#include <json-c/json.h>
#include <math.h>
#include <netdb.h>
#include <string.h>

#include "clock.h"
#include "command.h"
#include "web/password.h"
#include "web/routes.h"

#define GUESSES_OF_ONE ((struct allowance){ .period_ms = 60000, .burst = 5 })
/* As many as can be waiting at once, given the limit on all. */
#define GUESSERS 64

struct guesser {
	char address[64];
	struct allowance guesses;
};

/* Only the server's one thread comes here. */
static struct guesser guessers[GUESSERS];
static struct allowance guesses_of_all = { .period_ms = 10000, .burst = 30 };

static void forbid(struct request *request, const char *code, const char *subject, const char *why)
{
	request_refuse(request, MHD_HTTP_FORBIDDEN, code, subject, why);
}

static bool is_own_origin(const char *origin, const char *host)
{
	const char *rest = strstr(origin, "://");

	return rest && host && !strcasecmp(rest + strlen("://"), host);
}

/* A browser lets another site send JSON only after a preflight, which silod never allows. */
static void check_sender(struct request *request)
{
	static const char json[] = "application/json";
	const char *site = request_header(request, "Sec-Fetch-Site");
	const char *origin = request_header(request, "Origin");
	const char *type = request_header(request, "Content-Type") ?: "";

	if ((site && strcmp(site, "same-origin") != 0) ||
	    (origin && !is_own_origin(origin, request_header(request, "Host"))))
		forbid(request, "other_site", "Origin", "commands from other sites are refused");
	if (!request->state->site->daemon.password)
		forbid(request, "no_password", "password",
		       "commands are off until [http] in the site file has a password");
	if (strcspn(type, "; ") != strlen(json) || strncasecmp(type, json, strlen(json)) != 0)
		request_refuse_argument(request, "Content-Type", "send application/json");
}

static struct guesser *find_guesser(struct request *request)
{
	const struct sockaddr *client =
		MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)
			->client_addr;
	struct guesser *mildest = guessers, new = { .guesses = GUESSES_OF_ONE };

	getnameinfo(client,
		    client->sa_family == AF_INET6 ? sizeof(struct sockaddr_in6) :
						    sizeof(struct sockaddr_in),
		    new.address, sizeof(new.address), NULL, 0, NI_NUMERICHOST);
	for (struct guesser *guesser = guessers; guesser < guessers + GUESSERS; guesser++) {
		if (guesser->guesses.burst && !strcmp(guesser->address, new.address))
			return guesser;
		if (guesser->guesses.full_ms < mildest->guesses.full_ms)
			mildest = guesser;
	}
	*mildest = new;
	return mildest;
}

static void check_password(struct request *request, json_object *given)
{
	struct guesser *guesser = find_guesser(request);
	int64_t wait_ms = allowance_wait_ms(&guesser->guesses) ?:
								 allowance_wait_ms(&guesses_of_all);

	if (wait_ms) {
		request_refuse(request, MHD_HTTP_TOO_MANY_REQUESTS, "too_many_guesses", "password",
			       "there have been too many wrong ones; wait");
		request->retry_seconds = (int)(wait_ms / 1000 + 1);
		return;
	}
	if (json_object_is_type(given, json_type_string) &&
	    password_matches(json_object_get_string(given), request->state->site->daemon.password))
		return;
	allowance_spend(&guesser->guesses);
	allowance_spend(&guesses_of_all);
	forbid(request, "wrong_password", "password", "it is wrong");
	state_note(request->state, (struct event){ .type = "password_refused",
						   .value = NAN,
						   .detail = guesser->address });
}

static void carry_out(struct request *request, json_object *body)
{
	static const struct {
		unsigned int status;
		const char *code;
	} refusals[] = {
		[REFUSED_BAD] = { MHD_HTTP_BAD_REQUEST, "bad_request" },
		[REFUSED_NOT_FOUND] = { MHD_HTTP_NOT_FOUND, "not_found" },
		[REFUSED_STORAGE] = { MHD_HTTP_SERVICE_UNAVAILABLE, "unavailable" },
	};
	const char *verb = strrchr(request->path, '/') + 1;
	struct command command = { .source = "page" };

	json_object_object_del(body, "password");
	if (command_read(&command, verb, body) && command_run(request->state, &command))
		json_number(&request->json, "changed", command.changed);
	else
		request_refuse(request, refusals[command.refusal].status,
			       refusals[command.refusal].code, verb, command.error);
}

void post_command(struct request *request)
{
	json_object *body;

	check_sender(request);
	if (request->status)
		return;
	body = command_parse(request->body, request->body_size);
	if (body)
		check_password(request, json_object_object_get(body, "password"));
	else
		request_refuse_argument(request, "body", "send a JSON object, in UTF-8");
	if (!request->status)
		carry_out(request, body);
	json_object_put(body);
}
