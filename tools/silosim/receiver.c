// SPDX-License-Identifier: GPL-2.0
/* Finds the requests of all four protocols among a wire's characters. */
#include <string.h>

#include "silosim.h"

#define DAMAGED (VUART_BREAK | VUART_TORN | VUART_COLLISION | VUART_LOST)
#define MAX_RTU_FRAME 256

/* Modbus counts in characters up to 19200 baud, and as if they took 500 us above. */
static int64_t half_characters_ns(const struct vuart_format *format, int halves)
{
	if (format->baud > 19200)
		return halves * MS / 4;
	return SECOND * halves * vuart_char_bits(format) / 2 / format->baud;
}

int64_t rtu_silence_ns(const struct vuart_format *format)
{
	return half_characters_ns(format, 7);
}

static void begin(struct frame *frame, const struct vuart_event *event, int64_t silence_ns)
{
	frame->open = true;
	frame->len = 0;
	frame->format = event->format;
	frame->start_ns = (int64_t)event->start_ns;
	frame->silence_ns = silence_ns;
}

/* KONTAKT-1 varies the parity on purpose; nothing else may change within a frame. */
static bool append(struct port *port, enum protocol protocol, const struct vuart_event *event)
{
	struct frame *frame = &port->frames[protocol];
	const struct vuart_format *first = &frame->format, *now = &event->format;

	if (frame->len == MAX_FRAME - 1 || now->baud != first->baud ||
	    now->data_bits != first->data_bits || vuart_char_bits(now) != vuart_char_bits(first) ||
	    (protocol != KONTAKT1 && now->parity != first->parity))
		frame->open = false;
	if (frame->open)
		frame->data[frame->len++] = event->data;
	return frame->open;
}

/* @request has its address and data; the rest comes from the frame, which ends here. */
static void deliver(struct port *port, enum protocol protocol, struct request *request)
{
	struct frame *frame = &port->frames[protocol];

	frame->open = false;
	request->protocol = protocol;
	request->format = frame->format;
	request->silence_ns = frame->silence_ns;
	request->start_ns = frame->start_ns;
	request->end_ns = port->last_activity_ns;
	offer_request(port, request);
}

static bool try_kontakt1(struct port *port, const uint8_t *data, size_t len)
{
	if (len < 5 || len != data[2] + 4U || crc16(data, len))
		return false;

	struct request request = { .address = data[0], .data = { data[1] }, .len = data[2] };

	memcpy(request.data + 1, data + 3, request.len - 1);
	deliver(port, KONTAKT1, &request);
	return true;
}

/* One frame in 256 passes its CRC a byte early, and its last byte may still be on the wire. */
static size_t shortest_rtu_frame(const uint8_t *data, size_t len)
{
	switch (data[1]) {
	case 1 ... 6:
	case 8:
		return 8;
	case 15:
	case 16:
		return len > 6 ? 9U + data[6] : 9;
	case 43:
		return 7;
	default:
		return 4;
	}
}

static bool try_rtu(struct port *port, const uint8_t *data, size_t len)
{
	if (len < 4 || len > MAX_RTU_FRAME || len < shortest_rtu_frame(data, len) ||
	    crc16(data, len))
		return false;

	struct request request = { .address = data[0], .len = len - 3 };

	memcpy(request.data, data + 1, request.len);
	deliver(port, RTU, &request);
	return true;
}

static void receive_kontakt1(struct port *port, const struct vuart_event *event)
{
	struct frame *frame = &port->frames[KONTAKT1];

	if (event->ninth)
		begin(frame, event, 0);
	if (append(port, KONTAKT1, event))
		try_kontakt1(port, frame->data, frame->len);
}

static void receive_ascii(struct port *port, const struct vuart_event *event, int64_t silence_ns)
{
	struct frame *frame = &port->frames[ASCII];
	bool is_last = frame->open && frame->data[frame->len - 1] == '\r';
	uint8_t bytes[MAX_PAYLOAD + 4];
	size_t count = 0;

	if (silence_ns > SECOND)
		frame->open = is_last = false;
	if (event->data == ':' && !is_last)
		begin(frame, event, silence_ns);
	if (!append(port, ASCII, event) || !is_last)
		return;

	frame->open = false;
	for (size_t i = 1; i < frame->len - 2; i += 2) {
		if (hex_byte(frame->data + i) < 0)
			return;
		bytes[count++] = hex_byte(frame->data + i);
	}
	if (count < 3 || byte_sum(bytes, count)) {
		offer_damaged(port, ASCII, &frame->format);
		return;
	}

	struct request request = { .address = bytes[0], .len = count - 2 };

	request.ascii_end = event->data;
	memcpy(request.data, bytes + 1, request.len);
	deliver(port, ASCII, &request);
}

static void receive_dcon(struct port *port, const struct vuart_event *event)
{
	struct frame *frame = &port->frames[DCON];

	if (event->data && strchr("#$%@~", event->data))
		begin(frame, event, 0);
	if (!append(port, DCON, event) || event->data != '\r')
		return;

	frame->open = false;
	if (frame->len < 4)
		return;

	struct request request = { .address = hex_byte(frame->data + 1), .len = frame->len - 1 };

	if (!memcmp(frame->data + 1, "**", 2))
		request.address = DCON_EVERYONE;
	else if (request.address < 0)
		return;
	memcpy(request.data, frame->data, request.len);
	deliver(port, DCON, &request);
}

/* With no ninth bit and no silence to go by, a binary frame is any tail whose CRC holds. */
static void receive_binary_stream(struct port *port, const struct vuart_event *event)
{
	struct frame *frame = &port->frames[RTU];

	if (frame->len == MAX_RTU_FRAME + 4)
		memmove(frame->data, frame->data + 1, --frame->len);
	frame->data[frame->len++] = event->data;
	frame->start_ns = port->frames[KONTAKT1].start_ns = (int64_t)event->start_ns;
	for (size_t start = 0; start < frame->len; start++) {
		const uint8_t *tail = frame->data + start;
		size_t len = frame->len - start;
		bool found = try_kontakt1(port, tail, len);

		/* A KONTAKT-1 frame whose CRC ends in 00 passes for an RTU frame a byte early. */
		if ((try_rtu(port, tail, len) && len != tail[2] + 3U) || found)
			frame->len = 0;
	}
}

static void receive_rtu(struct port *port, const struct vuart_event *event, int64_t silence_ns)
{
	if (silence_ns > half_characters_ns(&event->format, 3))
		begin(&port->frames[RTU], event, silence_ns);
	append(port, RTU, event);
}

/* Called with the line's last activity still that of the frame's last character. */
static void end_rtu(struct port *port, bool for_good)
{
	struct frame *frame = &port->frames[RTU];

	if (!frame->open || try_rtu(port, frame->data, frame->len) || !for_good)
		return;
	frame->open = false;
	offer_damaged(port, RTU, &frame->format);
}

static void receive_one(struct port *port, const struct vuart_event *event)
{
	int64_t silence_ns = (int64_t)event->start_ns - port->last_activity_ns;
	const struct frame *rtu = &port->frames[RTU];

	if (rtu->open && silence_ns > half_characters_ns(&rtu->format, 3))
		end_rtu(port, true);
	if ((int64_t)event->end_ns > port->last_activity_ns)
		port->last_activity_ns = (int64_t)event->end_ns;

	if (event->type != VUART_PORT_CHAR || event->flags & DAMAGED) {
		for (int protocol = 0; protocol < PROTOCOLS; protocol++)
			port->frames[protocol].open = false;
		return;
	}
	if (port->is_stream) {
		receive_binary_stream(port, event);
		silence_ns = 0;
	} else {
		receive_kontakt1(port, event);
		receive_rtu(port, event, silence_ns);
	}
	receive_ascii(port, event, silence_ns);
	receive_dcon(port, event);
}

void receive(struct port *port, const struct vuart_event *events, size_t count)
{
	for (size_t i = 0; i < count; i++)
		receive_one(port, &events[i]);
	/* The reply carries its own start time, so there is no need to sit out the silence. */
	end_rtu(port, false);
}
