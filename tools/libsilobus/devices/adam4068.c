// SPDX-License-Identifier: LGPL-2.1-or-later
/* Advantech ADAM-4068: eight relays, over DCON or Modbus RTU. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "adam4068.h"

#define RELAYS 8
#define FIRST_COIL 16
#define REG_NAME 210
#define NAME 0x4068
#define INIT_ADDRESS 0
#define SETTLE_MS 7000

/* The configuration is the four bytes AA TT CC FF; a parameter's register is where it starts. */
enum field {
	FIELD_FRAMING = 2,
	FIELD_CHECKSUM = 6,
	FIELD_BAUD = 8,
	FIELD_ADDRESS = 24,
};

struct state {
	uint32_t config;
	uint8_t relays;
	uint64_t config_verb, relays_verb; /* in which each was read */
};

static bool is_dcon(struct silobus_node *node)
{
	return sb_settings(node)->framing == SILOBUS_FRAMING_DCON;
}

static enum silobus_status fail_reply(const char *request, const struct sb_reply *reply)
{
	return sb_fail(
		SILOBUS_ERR_BAD_REPLY,
		"the reply to '%s' is '%.*s', which no ADAM-4068 sends; check the model, the "
		"checksum setting and the line",
		request, (int)reply->len, (const char *)reply->bytes);
}

enum silobus_status sb_adam_parse(const char *request, const struct sb_reply *reply, char lead,
				  size_t digits, uint32_t *number)
{
	const char *text = (const char *)reply->bytes;

	if (reply->len != 1 + digits || text[0] != lead ||
	    strspn(text + 1, "0123456789ABCDEF") != digits)
		return fail_reply(request, reply);
	*number = (uint32_t)strtoul(text + 1, NULL, 16);
	return SILOBUS_OK;
}

enum silobus_status sb_adam_ask(struct silobus_node *node, const char *request, char lead,
				size_t digits, uint32_t *number)
{
	struct sb_reply reply;
	enum silobus_status status = sb_request(node, request, strlen(request), NULL, &reply);

	return status ? status : sb_adam_parse(request, &reply, lead, digits, number);
}

/* With INIT grounded, the module answers at 00 but may name the address that it has stored. */
static enum silobus_status check_sender(struct silobus_node *node, unsigned int address)
{
	unsigned int asked = sb_settings(node)->address;

	if (address == asked || asked == INIT_ADDRESS)
		return SILOBUS_OK;
	return sb_fail(SILOBUS_ERR_BAD_REPLY, "the reply came from address %u, not %u", address,
		       asked);
}

static enum silobus_status get_outputs(struct silobus_node *node, uint32_t *closed)
{
	enum silobus_status status;
	bool coils[RELAYS];
	uint32_t word = 0;

	if (is_dcon(node)) {
		status = sb_adam_ask(node, "$6", '!', 6, &word);
		if (!status && (word & 0xffff))
			return sb_fail(SILOBUS_ERR_BAD_REPLY,
				       "the relays' state '!%06X' does not end in 0000; check the "
				       "model and the line",
				       word);
		word >>= 16;
	} else {
		status = sb_read_bits(node, 1, FIRST_COIL, RELAYS, coils);
		for (unsigned int i = 0; !status && i < RELAYS; i++)
			word |= (uint32_t)coils[i] << i;
	}
	if (!status)
		*closed = word;
	return status;
}

static enum silobus_status check_outputs(struct silobus_node *node, uint32_t mask, uint32_t wanted)
{
	uint32_t closed;
	enum silobus_status status = get_outputs(node, &closed);

	if (status)
		return sb_fail(status, "the relays were set, but cannot be read back: %s",
			       silobus_error_message());
	if ((closed ^ wanted) & mask)
		return sb_fail(SILOBUS_ERR_REFUSED,
			       "the relays read back as 0x%02x, not 0x%02x; check the module, and "
			       "that nothing else sets them",
			       closed, (closed & ~mask) | wanted);
	return SILOBUS_OK;
}

static enum silobus_status set_outputs(struct silobus_node *node, uint32_t closed)
{
	enum silobus_status status;
	bool coils[RELAYS];
	char request[16];
	uint32_t unused;

	if (is_dcon(node)) {
		snprintf(request, sizeof(request), "#00%02X", closed);
		status = sb_adam_ask(node, request, '>', 0, &unused);
	} else {
		for (unsigned int i = 0; i < RELAYS; i++)
			coils[i] = closed >> i & 1;
		status = sb_write_coils(node, FIRST_COIL, RELAYS, coils);
	}
	return status ? status : check_outputs(node, UINT8_MAX, closed);
}

static enum silobus_status load_relays(struct silobus_node *node, struct state *state)
{
	enum silobus_status status;
	uint32_t closed;

	if (state->relays_verb == sb_verb_number(node))
		return SILOBUS_OK;
	status = get_outputs(node, &closed);
	if (status)
		return status;
	state->relays = closed;
	state->relays_verb = sb_verb_number(node);
	return SILOBUS_OK;
}

static enum silobus_status read_relays(struct silobus_node *node, unsigned int input,
				       struct silobus_values *values)
{
	struct state *state = sb_state(node);
	enum silobus_status status = load_relays(node, state);

	for (unsigned int i = 1; !status && i <= RELAYS; i++)
		if (!input || input == i)
			sb_add_choice(values,
				      SB_LABEL("relay", .kind = SILOBUS_KIND_RELAY, .input = i),
				      state->relays >> (i - 1) & 1, sb_off_on);
	return status;
}

static enum silobus_status get_relay(struct silobus_node *node, const struct sb_param *param,
				     unsigned int input, struct silobus_values *values)
{
	struct state *state = sb_state(node);
	enum silobus_status status;

	if (input)
		return read_relays(node, input, values);
	status = load_relays(node, state);
	if (!status)
		sb_param_add(values, param, 0, state->relays);
	return status;
}

static enum silobus_status set_relay(struct silobus_node *node, const struct sb_param *param,
				     unsigned int input, double number, const char *text)
{
	bool closed = number != 0;
	enum silobus_status status;
	char request[32];
	uint32_t unused;

	(void)param, (void)text;
	if (!input)
		return set_outputs(node, (uint32_t)number);

	snprintf(request, sizeof(request), "#1%u0%d", input - 1, closed);
	status = is_dcon(node) ? sb_adam_ask(node, request, '>', 0, &unused) :
				 sb_write_coils(node, FIRST_COIL + input - 1, 1, &closed);
	return status ? status :
			check_outputs(node, 1U << (input - 1), (uint32_t)closed << (input - 1));
}

static enum silobus_status probe(struct silobus_node *node)
{
	enum silobus_status status;
	uint32_t word = 0;
	uint16_t name = 0;

	if (is_dcon(node)) {
		status = sb_adam_ask(node, "$M", '!', 6, &word);
		if (!status)
			status = check_sender(node, word >> 16);
		name = word;
	} else {
		status = sb_read_registers(node, 3, REG_NAME, 1, &name);
	}
	if (!status && name != NAME)
		return sb_fail(SILOBUS_ERR_BAD_REPLY,
			       "the module calls itself %04X, not 4068; check the model", name);
	return status;
}

static enum silobus_status read_config(struct silobus_node *node, uint32_t *config)
{
	enum silobus_status status = sb_adam_ask(node, "$2", '!', 8, config);

	return status ? status : check_sender(node, *config >> FIELD_ADDRESS);
}

static uint32_t field_mask(const struct sb_param *param)
{
	return (param->reg < FIELD_BAUD ? 1U : UINT8_MAX) << param->reg;
}

static enum silobus_status get_field(struct silobus_node *node, const struct sb_param *param,
				     unsigned int input, struct silobus_values *values)
{
	struct state *state = sb_state(node);

	if (!is_dcon(node)) {
		sb_add_bad(values, SB_LABEL(param->info.name), SILOBUS_QUALITY_ABSENT);
		sb_add_detail(values, "only dcon tells this");
		return SILOBUS_OK;
	}
	if (state->config_verb != sb_verb_number(node)) {
		enum silobus_status status = read_config(node, &state->config);

		if (status)
			return status;
		state->config_verb = sb_verb_number(node);
	}
	sb_param_add(values, param, input, (state->config & field_mask(param)) >> param->reg);
	return SILOBUS_OK;
}

static enum silobus_status write_config(struct silobus_node *node, uint32_t config)
{
	enum silobus_status status;
	char request[16];
	uint32_t address;

	snprintf(request, sizeof(request), "%%%08X", config);
	status = sb_adam_ask(node, request, '!', 2, &address);
	if (status == SILOBUS_ERR_REFUSED)
		return sb_fail(status,
			       "the module refused; to change its speed, checksum or protocol, "
			       "power it up with INIT grounded, and use address 0");
	/* After a lost or damaged answer, only asking again can tell. */
	if (status && status != SILOBUS_ERR_NO_REPLY && status != SILOBUS_ERR_LINE &&
	    status != SILOBUS_ERR_BAD_REPLY)
		return status;
	sb_sleep_ms(SETTLE_MS);
	return SILOBUS_OK;
}

/* Finds the module again: it has moved, unless INIT holds it or it missed the command. */
static enum silobus_status check_config(struct silobus_node *node, uint32_t wanted,
					const struct silobus_settings *moved)
{
	uint32_t config;
	enum silobus_status status = read_config(node, &config);

	if (status == SILOBUS_ERR_NO_REPLY && moved->address != sb_settings(node)->address) {
		status = sb_follow(node, moved);
		if (!status)
			status = read_config(node, &config);
	}
	if (status)
		return sb_fail(status, "the module was configured, but cannot be read back: %s",
			       silobus_error_message());

	if (sb_settings(node)->address == INIT_ADDRESS && config >> FIELD_ADDRESS == INIT_ADDRESS)
		wanted &= (1U << FIELD_ADDRESS) - 1;
	if (config != wanted)
		return sb_fail(SILOBUS_ERR_REFUSED,
			       "the module did not keep its configuration: %08X reads back as %08X",
			       wanted, config);
	return SILOBUS_OK;
}

static enum silobus_status set_field(struct silobus_node *node, const struct sb_param *param,
				     unsigned int input, double number, const char *text)
{
	struct silobus_settings moved = *sb_settings(node);
	enum silobus_status status = SILOBUS_OK;
	uint32_t config;

	(void)input, (void)text;
	if (!is_dcon(node))
		return sb_fail(SILOBUS_ERR_UNSUPPORTED,
			       "the module is configured over dcon only; power it up with INIT "
			       "grounded, and use address 0");
	if (param->reg == FIELD_ADDRESS) {
		moved.address = (uint8_t)number;
		status = sb_check_follow(node, &moved);
	}
	if (!status)
		status = sb_check_vacant(node, &moved, "$M", 2);
	if (!status)
		status = read_config(node, &config);
	if (status)
		return status;

	config = (config & ~field_mask(param)) | (uint32_t)number << param->reg;
	status = write_config(node, config);
	return status ? status : check_config(node, config, &moved);
}

static const struct silobus_choice bauds[] = {
	{ 3, "1200" },	{ 4, "2400" },	{ 5, "4800" },	  { 6, "9600" }, { 7, "19200" },
	{ 8, "38400" }, { 9, "57600" }, { 10, "115200" }, { 0 },
};

static const struct silobus_choice framings[] = { { 0, "dcon" }, { 1, "rtu" }, { 0 } };

#define FIELD(field, ...)                                                             \
	{                                                                             \
		.info = { .traits = SB_RW | SILOBUS_DANGEROUS, .name = __VA_ARGS__ }, \
		.reg = FIELD_##field, .get = get_field, .set = set_field              \
	}
#define CHOICE(list) .type = SILOBUS_TYPE_CHOICE, .choices = (list)

static const struct sb_param params[] = {
	{ .info = { "relay", "One relay; input 1 is RL0", CHOICE(sb_off_on), .traits = SB_RW,
		    .inputs = RELAYS },
	  .get = get_relay,
	  .set = set_relay },
	{ .info = { "relays", "All relays, RL0 in bit 0", .traits = SB_RW, .max = UINT8_MAX },
	  .get = get_relay,
	  .set = set_relay },
	FIELD(ADDRESS, "address", "Address on the bus; the node follows", .max = UINT8_MAX),
	FIELD(BAUD, "baud", "Speed; set with INIT grounded", CHOICE(bauds)),
	FIELD(CHECKSUM, "checksum", "DCON checksums; set with INIT grounded", CHOICE(sb_off_on)),
	FIELD(FRAMING, "framing", "Protocol; set with INIT grounded", CHOICE(framings)),
};

static enum silobus_status identify(struct silobus_node *node, struct silobus_values *values)
{
	enum silobus_status status = probe(node);
	struct sb_reply reply;

	if (status)
		return status;
	sb_add_text(values, SB_LABEL("product"), "%X", NAME);
	if (!is_dcon(node))
		return SILOBUS_OK;

	status = sb_request(node, "$F", 2, NULL, &reply);
	if (!status && (reply.len < 4 || reply.bytes[0] != '!'))
		return fail_reply("$F", &reply);
	if (!status)
		sb_add_text(values, SB_LABEL("firmware"), "%.*s", (int)reply.len - 3,
			    (const char *)reply.bytes + 3);
	if (status == SILOBUS_ERR_REFUSED)
		status = SILOBUS_OK;

	for (size_t i = 0; !status && i < ARRAY_SIZE(params); i++)
		if (params[i].get == get_field)
			status = get_field(node, &params[i], 0, values);
	return status;
}

static const struct sb_action actions[] = {
	{ .info = { "watchdog", "Show how the watchdog is set, and whether it has run out",
		    .traits = SB_RO },
	  .run = sb_adam_run_watchdog },
	{ .info = { "set-watchdog",
		    "After this much silence, close RELAYS (a mask; none by default) and open the "
		    "others; 0 turns it off",
		    "SECONDS [RELAYS]", 1, 2, 0 },
	  .run = sb_adam_run_set_watchdog },
};

static const struct silobus_settings defaults[] = {
	{ SB_LINE(DCON, 9600, 8, NONE, 1), .retries = 1, .timeout_us = 200000 },
	{ SB_LINE(RTU, 9600, 8, NONE, 1), .retries = 1, .timeout_us = 200000 },
};

const struct sb_model sb_adam4068 = {
	.info = { .name = "adam4068",
		  .description = "ADAM-4068 module: 8 relays",
		  .inputs = RELAYS,
		  .outputs = RELAYS,
		  .traits = SILOBUS_MODEL_FREE_RELAYS,
		  .max_watchdog_ms = ADAM_MAX_WATCHDOG_MS,
		  .watchdog_framings = 1 << SILOBUS_FRAMING_DCON },
	.defaults = defaults,
	.num_defaults = ARRAY_SIZE(defaults),
	.params = params,
	.num_params = ARRAY_SIZE(params),
	.actions = actions,
	.num_actions = ARRAY_SIZE(actions),
	.state_size = sizeof(struct state),
	.probe = probe,
	.read = read_relays,
	.identify = identify,
	.get_outputs = get_outputs,
	.set_outputs = set_outputs,
	.set_watchdog = sb_adam_set_watchdog,
	.feed_watchdog = sb_adam_feed_watchdog,
};
