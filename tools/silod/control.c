// SPDX-License-Identifier: GPL-2.0
/*
 * The socket is abstract, and named after the database. So it keeps a second silod out even when
 * the database's files are deleted, and works on a full disk. Each end checks who the other is.
 *
 * A request is a verb and its keys, as JSON. The reply is the refusal, the count and the error,
 * as text.
 */
#include <err.h>
#include <inttypes.h>
#include <json-c/json.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "clock.h"
#include "control.h"
#include "threads.h"

#define REQUEST_SECONDS 2
#define REPLY_SECONDS 60

struct server {
	struct state *state;
	int listener;
};

/* A path may be longer than a socket's name, so this holds its FNV-1a hash. */
static socklen_t make_address(const struct site *site, struct sockaddr_un *address)
{
	uint64_t hash = 0xcbf29ce484222325;

	for (const char *each = site->daemon.database; *each; each++)
		hash = (hash ^ (unsigned char)*each) * 0x100000001b3;
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	return offsetof(struct sockaddr_un, sun_path) + 1 +
	       sprintf(address->sun_path + 1, "silod-%016" PRIx64, hash);
}

static void set_timeouts(int fd, int seconds)
{
	const struct timeval timeout = { .tv_sec = seconds };

	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout));
}

static uid_t peer_of(int fd)
{
	struct ucred peer = { .uid = (uid_t)-1 };
	socklen_t length = sizeof(peer);

	getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &length);
	return peer.uid;
}

static bool is_root_or_self(uid_t user)
{
	return user == 0 || user == geteuid();
}

/* Anyone can take an abstract name. A silod is root, this user, or the owner of its database. */
static int connect_to_daemon(const struct site *site, int seconds)
{
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	struct sockaddr_un address;
	socklen_t length = make_address(site, &address);
	struct stat file;

	if (fd < 0)
		err(EXIT_FAILURE, "socket");
	set_timeouts(fd, seconds);
	if (!connect(fd, (struct sockaddr *)&address, length) &&
	    (is_root_or_self(peer_of(fd)) || stat(site->daemon.database, &file) ||
	     file.st_uid == peer_of(fd)))
		return fd;
	close(fd);
	return -1;
}

int control_listen(const struct site *site)
{
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0), other;
	struct sockaddr_un address;
	socklen_t length = make_address(site, &address);

	if (fd >= 0 && !bind(fd, (struct sockaddr *)&address, length) && !listen(fd, SOMAXCONN))
		return fd;
	other = connect_to_daemon(site, REQUEST_SECONDS);
	if (other >= 0 && is_root_or_self(peer_of(other)))
		errx(EXIT_FAILURE, "%s: another silod is using it", site->daemon.database);
	warnx("the socket @%s is taken: the command line will not reach this silod",
	      address.sun_path + 1);
	close(other);
	close(fd);
	return -1;
}

static void carry_out(struct state *state, struct command *command, const char *text, size_t length)
{
	json_object *object = command_parse(text, length);
	const char *verb = json_object_get_string(json_object_object_get(object, "verb"));

	if (command_read(command, verb, json_object_object_get(object, "keys")))
		command_run(state, command);
	json_object_put(object);
}

static void serve_client(struct state *state, int fd)
{
	struct command command = { .source = "command" };
	char text[MAX_COMMAND_SIZE];
	ssize_t length;

	if (!is_root_or_self(peer_of(fd)))
		return;
	set_timeouts(fd, REQUEST_SECONDS);
	length = recv(fd, text, sizeof(text), 0);
	if (length <= 0)
		return;
	carry_out(state, &command, text, length);
	send(fd, text, sprintf(text, "%d %u %s", command.refusal, command.changed, command.error),
	     0);
}

static void *run_server(void *argument)
{
	const struct server *server = argument;

	for (;;) {
		int fd = accept4(server->listener, NULL, NULL, SOCK_CLOEXEC);

		if (fd < 0) {
			sleep_until(monotonic_ms() + 100);
			continue;
		}
		serve_client(server->state, fd);
		close(fd);
	}
	return NULL;
}

void control_start(struct state *state, int listener)
{
	static struct server server;

	server = (struct server){ state, listener };
	if (listener >= 0)
		start_thread(run_server, &server);
}

/* A key that went missing would widen the target. */
static void add_key(json_object *object, const char *key, json_object *value)
{
	if (!object || !value || json_object_object_add(object, key, value))
		errx(EXIT_FAILURE, "out of memory");
}

static json_object *describe(const struct command *command)
{
	json_object *request = json_object_new_object(), *object = json_object_new_object();

	add_key(request, "verb", json_object_new_string(verb_names[command->verb]));
	add_key(request, "keys", object);
	if (command->silo)
		add_key(object, "silo", json_object_new_string(command->silo));
	if (command->cable)
		add_key(object, "cable", json_object_new_string(command->cable));
	if (command->reason)
		add_key(object, "reason", json_object_new_string(command->reason));
	if (command->sensor)
		add_key(object, "sensor", json_object_new_int64(command->sensor));
	if (command->minutes)
		add_key(object, "minutes", json_object_new_int64(command->minutes));
	return request;
}

void control_send(const struct site *site, struct command *command)
{
	int fd = connect_to_daemon(site, REPLY_SECONDS);
	json_object *object = describe(command);
	const char *request = json_object_to_json_string(object);
	char reply[MAX_COMMAND_SIZE] = "", *rest;

	if (fd < 0)
		errx(EXIT_FAILURE, "no silod is running on %s", site->daemon.database);
	if (geteuid() != 0 && geteuid() != peer_of(fd))
		errx(EXIT_FAILURE, "only root and silod's own user may give it commands");
	if (send(fd, request, strlen(request), MSG_NOSIGNAL) < 0 ||
	    recv(fd, reply, sizeof(reply) - 1, 0) <= 0)
		errx(EXIT_FAILURE, "silod does not answer");
	command->refusal = strtol(reply, &rest, 10);
	command->changed = strtoul(rest, &rest, 10);
	copy_text(command->error, sizeof(command->error), rest + (*rest == ' '));
	json_object_put(object);
	close(fd);
}
