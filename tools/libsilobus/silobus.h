/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libsilobus: buses, nodes and devices of the silobus line discipline.
 *
 * A call that can fail returns an enum silobus_status, and leaves the cause in
 * silobus_error_message(). What it would have allocated is then NULL. A pointer
 * may be NULL only where that is said.
 *
 * Any handle may be used by several threads at once, but not while it is being
 * closed or freed. Calls on one node run one after another. Unless that is said,
 * they block until the device has answered or timed out. They must not be left by
 * pthread_cancel() or longjmp(). The library starts no thread, handles no signal
 * and prints nothing; its descriptors are close-on-exec.
 *
 * Enumerations may gain values: take an unknown status for a failure, and an
 * unknown quality for one that is not good. Models, parameters, actions, settings
 * of the table and values may grow at the end: do not copy them or make arrays
 * of them.
 *
 * The library keeps no pointer that it is given, unless that is said. What it
 * hands out as a pointer to const is its own, and unless a lifetime is given it
 * lasts for ever. Anything else says how it is freed.
 *
 * Strings are UTF-8, and numbers in them do not depend on the locale. Names are
 * stable; descriptions, details and messages are for people, and may change.
 */
#ifndef SILOBUS_H
#define SILOBUS_H

#include <linux/silobus.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct silobus_bus;
struct silobus_node;
struct silobus_port;
struct silobus_values;

/* Returns the version of the library that is running, such as "1.1.0". */
const char *silobus_version(void);

/* Errors */

enum silobus_status {
	SILOBUS_OK = 0,
	SILOBUS_ERR_INVALID, /* a bad argument or value; nothing was written */
	SILOBUS_ERR_UNSUPPORTED, /* the model, framing or port cannot do this */
	SILOBUS_ERR_NOT_FOUND, /* no such module, node, model, parameter, action or cable */
	SILOBUS_ERR_PERMISSION,
	SILOBUS_ERR_BUSY, /* a port, number, name or address is taken; a limit is reached */
	SILOBUS_ERR_GONE, /* the slave or its bus was removed: open it anew */
	SILOBUS_ERR_SYSTEM, /* any other failure of the system, such as lack of memory */
	SILOBUS_ERR_NO_REPLY, /* the device was silent */
	SILOBUS_ERR_LINE, /* a damaged reply, an echo, a busy line or a failing port */
	SILOBUS_ERR_REFUSED, /* the device sent an exception, or did not keep a value */
	SILOBUS_ERR_BAD_REPLY, /* a checked reply that is short, odd or from another model */
	SILOBUS_ERR_UNCONFIRMED, /* the call needs SILOBUS_CONFIRMED; nothing was sent */
	SILOBUS_ERR_CANCELLED, /* by a callback, or by a signal while the request was queued */
};

/*
 * Returns this thread's last failure: one line with the cause and what to check.
 * The thread's next call may overwrite it, even if that call succeeds.
 */
const char *silobus_error_message(void);

/* Names, as in sysfs where that has them. A number that has none gives "unknown". */

/* Returns the name of @status, such as "no_reply". */
const char *silobus_status_name(enum silobus_status status);

/* Returns the name of a pair's @outcome, such as "bad_checksum". */
const char *silobus_outcome_name(enum silobus_outcome outcome);

/* Returns the name of @framing: "kontakt1", "rtu", "ascii" or "dcon". */
const char *silobus_framing_name(enum silobus_framing framing);

/* Returns the character format of @settings, such as "8E1". */
const char *silobus_format_name(const struct silobus_settings *settings);

/*
 * Returns what @function does in @framing, in words, or NULL if that is not known.
 * *@argument is what a request's first data byte numbers, such as "cable", or NULL.
 */
const char *silobus_function_name(enum silobus_framing framing, unsigned int function,
				  const char **argument);

/* Sets *@framing to the one that @text names, in any letter case, or gives SILOBUS_ERR_INVALID. */
enum silobus_status silobus_parse_framing(const char *text, enum silobus_framing *framing);

/*
 * Sets data_bits, parity and stop_bits of @settings from a @text such as "8E1", in
 * any letter case, or gives SILOBUS_ERR_INVALID.
 */
enum silobus_status silobus_parse_format(const char *text, struct silobus_settings *settings);

/* The table of settings: every field of struct silobus_settings, by name */

enum silobus_setting_type {
	SILOBUS_SETTING_NUMBER,
	SILOBUS_SETTING_TIME, /* typed with a unit, and shown in microseconds */
	SILOBUS_SETTING_SWITCH, /* typed as yes or no, and shown as 1 or 0 */
	SILOBUS_SETTING_WORD,
};

struct silobus_setting {
	const char *name; /* as people type it, such as "interval_per_byte" */
	const char *attribute; /* its file in sysfs, such as "interval_per_byte_us" */
	const char *description;
	const char *usage; /* stands for its value in a line of help, such as "N" */
	enum silobus_setting_type type;
	const char *since; /* the first version of the module that has it; NULL if all do */
};

/* Room for the text of any setting. */
#define SILOBUS_SETTING_TEXT_SIZE 32

/* Returns the setting at @index, counted from 0, or NULL past the end. */
const struct silobus_setting *silobus_setting_at(size_t index);

/*
 * Stores @text as @setting in @settings, and changes nothing else. A time without
 * a unit is in @unit, such as "ms"; with a NULL @unit it is refused. Gives
 * SILOBUS_ERR_INVALID, with the setting's name in the message, for a bad value.
 */
enum silobus_status silobus_setting_parse(const struct silobus_setting *setting, const char *text,
					  const char *unit, struct silobus_settings *settings);

/* Writes the value of @setting in @settings to @text, a word or a decimal number; returns @text. */
const char *silobus_setting_text(const struct silobus_setting *setting,
				 const struct silobus_settings *settings,
				 char text[SILOBUS_SETTING_TEXT_SIZE]);

/*
 * Gives SILOBUS_ERR_INVALID, and the reason in words, if the kernel would refuse
 * @settings for a slave. Needs no kernel.
 */
enum silobus_status silobus_check_settings(const struct silobus_settings *settings);

/* Models */

/* Flags of parameters and actions. */
enum silobus_trait {
	SILOBUS_READABLE = 1 << 0, /* a parameter for silobus_get(); a read-only node's action */
	SILOBUS_WRITABLE = 1 << 1, /* a parameter for silobus_set() */
	SILOBUS_DANGEROUS = 1 << 2, /* it resets the device or can cut it off: ask first */
	SILOBUS_TABULAR = 1 << 3, /* an action whose rows all have the same columns */
};

/* Flags of silobus_set() and silobus_run(). */
enum silobus_call_flag {
	SILOBUS_CONFIRMED = 1 << 0, /* go ahead with what is SILOBUS_DANGEROUS */
};

enum silobus_type {
	SILOBUS_TYPE_NUMBER,
	SILOBUS_TYPE_CHOICE, /* a word that stands for a number */
	SILOBUS_TYPE_TEXT,
};

struct silobus_choice {
	int number;
	const char *name;
};

struct silobus_parameter {
	const char *name;
	const char *description;
	const char *unit; /* NULL if it has none */
	enum silobus_type type;
	unsigned int traits; /* a mask of enum silobus_trait */
	unsigned int inputs; /* inputs 1 to this have one each; 0 if the device has just one */
	double min, max; /* what may be set, in @unit; for text, the length in characters */
	const struct silobus_choice *choices; /* of SILOBUS_TYPE_CHOICE; a NULL name ends them */
};

struct silobus_action {
	const char *name;
	const char *description;
	const char *usage; /* its arguments, such as "SERIAL [ADDRESS]"; NULL if it has none */
	unsigned int min_args, max_args;
	unsigned int traits; /* a mask of enum silobus_trait */
};

/* What a model can do, beyond what its counts say. */
enum silobus_model_trait {
	SILOBUS_MODEL_LEVELS = 1 << 0, /* an input can measure a level */
	SILOBUS_MODEL_FREE_RELAYS = 1 << 1, /* the device leaves its relays to the caller */
};

struct silobus_model {
	const char *name; /* the label of its slaves, such as "bkt12" */
	const char *description;
	unsigned int inputs; /* cables or channels, numbered from 1 */
	unsigned int outputs; /* relays, for silobus_set_outputs() */
	unsigned int sensors; /* the most temperatures on one input; 0 if it measures none */
	unsigned int traits; /* a mask of enum silobus_model_trait */
	unsigned int max_watchdog_ms; /* for silobus_set_watchdog(); 0 if it has no watchdog */
	unsigned int watchdog_framings; /* 1 << framing, for each in which that can be set */
	const char *file; /* the administrator's model file that describes it, or NULL */
};

/*
 * Returns the model at @index, counted from 0, or NULL past the end. Model files are
 * read once, when first needed, from /etc/silobus/models, or else from the directory
 * that the environment variable SILOBUS_MODELS names.
 */
const struct silobus_model *silobus_model_at(size_t index);

/*
 * Returns "FILE:LINE: cause" for a model file that could not be used. @index counts
 * such files from 0; past the end it returns NULL.
 */
const char *silobus_model_error_at(size_t index);

/* Returns the parameter of @model at @index, counted from 0, or NULL past the end. */
const struct silobus_parameter *silobus_parameter_at(const struct silobus_model *model,
						     size_t index);

/* Returns the action of @model at @index, counted from 0, or NULL past the end. */
const struct silobus_action *silobus_action_at(const struct silobus_model *model, size_t index);

/*
 * Sets *@model to the one called @name. Letter case, '-' and '_' do not count:
 * "BKT-12" finds "bkt12". Gives SILOBUS_ERR_NOT_FOUND if there is none, and
 * SILOBUS_ERR_INVALID if its model file has a mistake.
 */
enum silobus_status silobus_find_model(const char *name, const struct silobus_model **model);

/* Sets *@parameter to that of @model called @name, or gives SILOBUS_ERR_NOT_FOUND. */
enum silobus_status silobus_find_parameter(const struct silobus_model *model, const char *name,
					   const struct silobus_parameter **parameter);

/* Sets *@action to that of @model called @name, or gives SILOBUS_ERR_NOT_FOUND. */
enum silobus_status silobus_find_action(const struct silobus_model *model, const char *name,
					const struct silobus_action **action);

/*
 * Fills @settings with the speed, format, timeouts and pacing of @model in @framing,
 * and address 1. A @framing of 0 means the model's usual one. With a NULL @model they
 * are the usual settings of @framing. SILOBUS_ERR_UNSUPPORTED if the model lacks it.
 */
enum silobus_status silobus_default_settings(const struct silobus_model *model,
					     enum silobus_framing framing,
					     struct silobus_settings *settings);

/* How to look for devices of unknown models. This structure will not grow. */
struct silobus_scan_advice {
	const char *formats; /* those that reach most devices, with commas between them */
	unsigned int first_address, last_address; /* where a device may be expected */
	uint32_t timeout_us; /* long enough for the slowest model that has this parity */
	uint32_t guard_us; /* between the requests of silobus_probe() */
};

/* Fills @advice for the framing and parity of @line; SILOBUS_ERR_INVALID for a bad framing. */
enum silobus_status silobus_scan_advice(const struct silobus_settings *line,
					struct silobus_scan_advice *advice);

/* Buses. Listing takes no privilege; attaching and opening take CAP_NET_ADMIN. */

/*
 * Sets *@buses to an array of *@count buses from sysfs, sorted by number, which the
 * caller gives to free(). SILOBUS_ERR_NOT_FOUND if the module is not loaded.
 */
enum silobus_status silobus_list_buses(struct silobus_bus_info **buses, size_t *count);

/*
 * The same for the *@count *@slaves of all buses. Times are those in force, never a
 * default 0. A setting that the module lacks is 0.
 */
enum silobus_status silobus_list_slaves(struct silobus_slave_info **slaves, size_t *count);

/* Sets *@number to the discipline's; SILOBUS_ERR_NOT_FOUND if the module is not loaded. */
enum silobus_status silobus_find_discipline(int *number);

/*
 * Makes a bus of the open serial port @tty_fd, and sets *@bus to a handle for
 * silobus_bus_close(). The bus lasts until the caller closes @tty_fd, and has
 * cautious delivery times until silobus_bus_set_config().
 */
enum silobus_status silobus_attach(int tty_fd, struct silobus_bus **bus);

/* Opens @path, which is /dev/silobusN, and sets *@bus to a handle for silobus_bus_close(). */
enum silobus_status silobus_bus_open(const char *path, struct silobus_bus **bus);

/* Frees the handle @bus, which may be NULL. The bus stays attached. */
void silobus_bus_close(struct silobus_bus *bus);

/* Fills @info with the number, port, state and configuration of @bus. */
enum silobus_status silobus_bus_get_info(struct silobus_bus *bus, struct silobus_bus_info *info);

/* Replaces the whole configuration of @bus with @config. */
enum silobus_status silobus_bus_set_config(struct silobus_bus *bus,
					   const struct silobus_bus_config *config);

/*
 * Makes a node for @slave on @bus, and writes the numbers of both back to @slave.
 * Gives SILOBUS_ERR_BUSY if its number, name or address is taken, and
 * SILOBUS_ERR_UNSUPPORTED if it uses a setting that the module lacks.
 */
enum silobus_status silobus_bus_add_slave(struct silobus_bus *bus,
					  struct silobus_slave_info *slave);

/* Removes /dev/silo@number from @bus. Handles that are open on it get SILOBUS_ERR_GONE. */
enum silobus_status silobus_bus_remove_slave(struct silobus_bus *bus, unsigned int number);

/*
 * Starts to record the traffic of @bus. *@fd gives struct silobus_record to read() and
 * poll(). It belongs to @bus, and is closed with it.
 */
enum silobus_status silobus_bus_start_monitor(struct silobus_bus *bus, int *fd);

/* Ports: a serial port, set up as its driver needs and held as a bus */

/* The option is chosen from the port's driver, or left as the port has it. */
#define SILOBUS_AUTO (-1)

/* Each is SILOBUS_AUTO, or else a switch of 0 or 1, or a number. */
struct silobus_port_options {
	int32_t echo; /* the port hears its own requests */
	int32_t parity_fallback; /* make the ninth bit of even and odd parity */
	int32_t keep_latency; /* do not lower the receive latency */
	int32_t hold_rts; /* hold RTS high; excludes RS-485 mode */
	int32_t rs485; /* turn RS-485 mode on, as any of the next three does if it is above 0 */
	int32_t rts_active_low; /* RTS is low to send */
	int32_t rts_before_us; /* rounded up to milliseconds */
	int32_t rts_after_us; /* likewise */
	int32_t delivery_us; /* see struct silobus_bus_config; 0 is taken for SILOBUS_AUTO */
	int32_t delivery_chars; /* likewise */
	int32_t priority; /* SCHED_FIFO priority of the bus's thread; takes CAP_SYS_NICE */
	int32_t cpu; /* the only CPU that it may run on; likewise */
	int32_t reserved[12];
};

/* Sets all of @options to SILOBUS_AUTO. Call it before setting any. */
void silobus_default_port_options(struct silobus_port_options *options);

/*
 * Opens the serial port at @path, sets it up and makes a bus of it, and sets *@port to a
 * handle for silobus_port_close(). @options may be NULL. After a failure the port is as it was.
 */
enum silobus_status silobus_port_open(const char *path, const struct silobus_port_options *options,
				      struct silobus_port **port);

/* Removes the bus, puts the settings back, also after a hang-up, and frees @port, or NULL. */
void silobus_port_close(struct silobus_port *port);

/* Returns the bus of @port. The handle belongs to @port, and is closed with it. */
struct silobus_bus *silobus_port_get_bus(struct silobus_port *port);

/* Returns a descriptor of @port, only for poll(): it gives POLLHUP after a hang-up or unplug. */
int silobus_port_get_fd(struct silobus_port *port);

/* Returns what @port or an older module cannot do, or NULL. The line lives as long as @port. */
const char *silobus_port_get_warning(struct silobus_port *port);

/* Nodes: one device each */

enum silobus_open_flag {
	SILOBUS_OPEN_READ_ONLY = 1 << 0, /* the kernel will pass only known reads */
};

/*
 * Opens @path, which is /dev/siloN or a link to it, and sets *@node to a handle for
 * silobus_node_close(). @flags is a mask of enum silobus_open_flag. The node's model
 * is the one that its label names.
 */
enum silobus_status silobus_node_open(const char *path, unsigned int flags,
				      struct silobus_node **node);

/*
 * The same for the slave called exactly @name, whatever its number is now. Needs no
 * udev. Gives SILOBUS_ERR_NOT_FOUND if there is none, as while its port is unplugged.
 */
enum silobus_status silobus_node_open_by_name(const char *name, unsigned int flags,
					      struct silobus_node **node);

/*
 * Sets *@node to a handle, for silobus_node_close(), on whatever @settings reach on
 * @bus. It has no slave, no model and the number SILOBUS_ANY_NUMBER, and may outlive @bus.
 */
enum silobus_status silobus_node_open_on_bus(struct silobus_bus *bus,
					     const struct silobus_settings *settings,
					     struct silobus_node **node);

/* Frees the handle @node, which may be NULL. */
void silobus_node_close(struct silobus_node *node);

/* Fills @info with the numbers, labels and present settings of @node. */
enum silobus_status silobus_node_get_info(struct silobus_node *node,
					  struct silobus_slave_info *info);

/*
 * Replaces the settings of @node with @settings. On /dev/siloN this changes the slave
 * for everyone, and takes CAP_NET_ADMIN. Gives SILOBUS_ERR_UNSUPPORTED if they use a
 * setting that the module lacks.
 */
enum silobus_status silobus_node_set_settings(struct silobus_node *node,
					      const struct silobus_settings *settings);

/* Returns the model of @node, or NULL if its label names none. */
const struct silobus_model *silobus_node_get_model(struct silobus_node *node);

/* Gives @model, which may be NULL, to the handle @node alone. The slave's label stays. */
enum silobus_status silobus_node_set_model(struct silobus_node *node,
					   const struct silobus_model *model);

/*
 * Gives @priority to all later transactions of the handle @node. Where the kernel does
 * not grant it they run all the same, at the normal priority. SILOBUS_ERR_INVALID for
 * an unknown one.
 */
enum silobus_status silobus_node_set_priority(struct silobus_node *node,
					      enum silobus_priority priority);

/*
 * Tells whether the last blocking transaction of @node had its priority. Gives
 * SILOBUS_ERR_UNSUPPORTED if the module has no priorities, and SILOBUS_ERR_PERMISSION
 * if the caller may not use this one.
 */
enum silobus_status silobus_priority_status(struct silobus_node *node);

/*
 * Runs the @count @pairs on @node with no other traffic between them; @flags is a mask
 * of enum silobus_transaction_flag. Status and message are those of the first pair that
 * failed. Every pair has its outcome: SILOBUS_OUTCOME_NOT_RUN if the call itself failed,
 * though with SILOBUS_ERR_GONE requests may have been sent.
 */
enum silobus_status silobus_transact(struct silobus_node *node, struct silobus_pair *pairs,
				     size_t count, unsigned int flags);

/* Returns the status, and sets this thread's message, for a @pair that has been run on @node. */
enum silobus_status silobus_pair_status(struct silobus_node *node, const struct silobus_pair *pair);

/*
 * Transactions without waiting, for an event loop. None of these four blocks, unless
 * another thread is in a blocking call on the same handle. They give
 * SILOBUS_ERR_UNSUPPORTED on a module before 1.1.0, and on a node that has no slave.
 */

/*
 * Sets *@fd to a descriptor for poll() or epoll. It is ready while silobus_collect() has
 * something to say. It belongs to @node, and is closed with it.
 */
enum silobus_status silobus_node_get_fd(struct silobus_node *node, int *fd);

/*
 * Queues what silobus_transact() would run. @pairs and their requests are copied; their
 * reply pointers are ignored, but reply_size counts. No other uncollected transaction of
 * @node may have @tag. On failure nothing is sent: SILOBUS_ERR_BUSY means that
 * SILOBUS_MAX_SUBMITTED are uncollected, and a priority that is refused is a failure too.
 */
enum silobus_status silobus_submit(struct silobus_node *node, const struct silobus_pair *pairs,
				   size_t count, unsigned int flags, uint64_t tag);

/*
 * Takes the transaction that ended first; each that was submitted is taken once. Sets
 * *@tag, fills in a result for each pair, and sets *@count to their number. The status is
 * that of silobus_transact(), or SILOBUS_ERR_CANCELLED or SILOBUS_ERR_GONE if it was cut
 * short; a result with no attempts was never sent.
 *
 * With a *@count of 0 nothing was taken: SILOBUS_OK if none has ended, SILOBUS_ERR_GONE
 * if none ever will, or SILOBUS_ERR_INVALID if the @room at @results is too small.
 */
enum silobus_status silobus_collect(struct silobus_node *node, uint64_t *tag,
				    struct silobus_result *results, size_t room, size_t *count);

/*
 * Ends the transaction that has @tag: at once if it waits, and otherwise after the attempt
 * that is on the wire. It must still be collected. Gives SILOBUS_ERR_NOT_FOUND for an
 * unknown tag. Closing @node cancels all of them.
 */
enum silobus_status silobus_cancel(struct silobus_node *node, uint64_t tag);

/*
 * Modbus registers as numbers. The node needs no model. A @type is one of:
 *
 *	u16 s16 m16 bcd16		one register; m is sign and magnitude
 *	u32 s32 m32 bcd32 f32		two registers, the highest byte first
 *	u8-high u8-low s8-high s8-low	one byte of a register; these can only be read
 *
 * Another order of bytes is a suffix: -ba for one register; -cdab (or -swapped),
 * -badc or -dcba for two. After that, -wide says that the four bytes have one address.
 */

/*
 * Reads @count values of @type from address @first on, with @function 3 or 4, into
 * @numbers. It takes as many requests as it must. Digits that are not BCD give NaN.
 */
enum silobus_status silobus_read_registers(struct silobus_node *node, unsigned int function,
					   unsigned int first, const char *type, size_t count,
					   double *numbers);

enum silobus_write_flag {
	SILOBUS_WRITE_FUNCTION_16 = 1 << 0, /* even for one register */
	SILOBUS_WRITE_NO_READ_BACK = 1 << 1, /* for one that clears itself or cannot be read */
};

/*
 * Writes @count @numbers as @type from address @first on, in one request, and reads
 * them back. @flags is a mask of enum silobus_write_flag. Gives SILOBUS_ERR_INVALID for
 * a number that @type cannot hold, and SILOBUS_ERR_REFUSED if the device did not keep it.
 */
enum silobus_status silobus_write_registers(struct silobus_node *node, unsigned int first,
					    const char *type, size_t count, const double *numbers,
					    unsigned int flags);

/* Values */

enum silobus_kind {
	SILOBUS_KIND_OTHER,
	SILOBUS_KIND_TEMPERATURE, /* a present measurement in °C: never a setpoint or a maximum */
	SILOBUS_KIND_LEVEL, /* likewise, in m */
	SILOBUS_KIND_PRESSURE,
	SILOBUS_KIND_BATTERY, /* charge in % */
	SILOBUS_KIND_RELAY, /* 0 or 1 */
	SILOBUS_KIND_STATUS, /* an error code or alarm state of the device or an input */
};

enum silobus_quality {
	SILOBUS_QUALITY_GOOD,
	SILOBUS_QUALITY_FAILED, /* the device says that the sensor has failed */
	SILOBUS_QUALITY_OUT_OF_RANGE, /* the sensor cannot measure such a value */
	SILOBUS_QUALITY_DOUBTFUL, /* it came with an error, or may be stale or misplaced */
	SILOBUS_QUALITY_ABSENT, /* not connected, switched off or not yet measured */
};

/* What a value means to a program that shows every device alike. */
enum silobus_role {
	SILOBUS_ROLE_NONE,
	SILOBUS_ROLE_ERROR_CODE, /* of the device or the input; 0 if there is no error */
	SILOBUS_ROLE_RAW_LEVEL, /* the level sensor's own count, before calibration */
};

/* Returns the name of @kind, such as "temperature". */
const char *silobus_kind_name(enum silobus_kind kind);

/* Returns the name of @quality, such as "out_of_range". */
const char *silobus_quality_name(enum silobus_quality quality);

struct silobus_value {
	const char *name; /* such as "temperature"; unique together with @input and @sensor */
	const char *unit; /* NULL if it has none */
	enum silobus_type type;
	enum silobus_kind kind;
	enum silobus_quality quality;
	unsigned int input; /* cable or channel, from 1; 0 for the whole device */
	unsigned int sensor; /* position on a cable, 1 at the bottom; 0 if not on a cable */
	double number; /* NaN for text, and unless the quality is good */
	/*
	 * The value without its unit; a number's is valid JSON. Unless the
	 * quality is good, it is the quality's name.
	 */
	const char *text;
	const char *detail; /* what a code means, or why the quality is not good; may be NULL */
	enum silobus_role role;
};

/*
 * Returns the value of @values at @index, counted from 0, or NULL past the end. It and
 * its strings live as long as @values.
 */
const struct silobus_value *silobus_values_at(const struct silobus_values *values, size_t index);

/* Frees @values, which may be NULL. */
void silobus_values_free(struct silobus_values *values);

/*
 * Device verbs. All but silobus_probe() need a node that has a model, and give
 * SILOBUS_ERR_UNSUPPORTED for what that model lacks. The caller gives every *@values
 * to silobus_values_free().
 */

#define SILOBUS_ALL_INPUTS 0U

/*
 * Finds the model of the device behind @node with reads alone, gives it to @node, and
 * sets *@model to it. Plain Modbus devices are "modbus".
 */
enum silobus_status silobus_probe(struct silobus_node *node, const struct silobus_model **model);

/*
 * Sets *@values to the measurements of @input, asked of the device now: all of them or,
 * on failure, none. SILOBUS_ALL_INPUTS leaves out unused inputs; asked for alone, one
 * gives a value of SILOBUS_QUALITY_ABSENT. Keep @node open between reads: it remembers
 * the layout of the cables, and whether a late reply may be on its way.
 */
enum silobus_status silobus_read(struct silobus_node *node, unsigned int input,
				 struct silobus_values **values);

/*
 * Reads the first of @count @inputs, whose numbers must rise, and as many of the next as
 * come in the same requests. Call it again for the rest: that sweeps a device in the
 * fewest requests. *@taken is how many were read or, on failure, tried; it is at least
 * 1 unless @count is 0. *@values has for each of them what silobus_read() gives, with
 * the values of the whole device once.
 */
enum silobus_status silobus_read_inputs(struct silobus_node *node, const unsigned int *inputs,
					size_t count, size_t *taken,
					struct silobus_values **values);

/* Sets *@values to the identity, versions and layout of the device behind @node. */
enum silobus_status silobus_info(struct silobus_node *node, struct silobus_values **values);

/*
 * Sets *@values to the parameter called @name, for @input or for all inputs. With a NULL
 * @name, to every readable parameter of @input, or with SILOBUS_ALL_INPUTS all that there are.
 */
enum silobus_status silobus_get(struct silobus_node *node, const char *name, unsigned int input,
				struct silobus_values **values);

/*
 * Checks @text against the range of the parameter called @name, writes it, and reads it
 * back where the device allows. @input is 0 for a parameter that is not per input.
 * @flags is a mask of enum silobus_call_flag.
 */
enum silobus_status silobus_set(struct silobus_node *node, const char *name, unsigned int input,
				const char *text, unsigned int flags);

/*
 * Callbacks of an action, made in the calling thread. Either may be NULL;
 * returning false cancels the action. This structure will not grow.
 */
struct silobus_observer {
	/* @total is 0 if it is not known. */
	bool (*progress)(void *context, unsigned int done, unsigned int total, const char *stage);
	/* A result, or one record of an archive. It lives until the callback returns. */
	bool (*row)(void *context, const struct silobus_values *row);
	void *context;
};

/*
 * Runs the action called @name with the @argc words of @argv. @flags is a mask of enum
 * silobus_call_flag. @observer gets the results and may be NULL; it must not use @node.
 */
enum silobus_status silobus_run(struct silobus_node *node, const char *name, size_t argc,
				const char *const *argv, unsigned int flags,
				const struct silobus_observer *observer);

/* Sets *@closed to the relays of @node that are closed, with the first in bit 0. */
enum silobus_status silobus_get_outputs(struct silobus_node *node, uint32_t *closed);

/*
 * Closes the relays in @closed and opens the others, at once where the device can, and
 * reads them back.
 */
enum silobus_status silobus_set_outputs(struct silobus_node *node, uint32_t closed);

/*
 * Has the device set its relays to @closed by itself, once it has heard nothing for
 * @timeout_ms; 0 disarms it. This also clears a trip. The device stores the setting, so
 * call it only when silobus_feed_watchdog() shows other values, or a trip.
 */
enum silobus_status silobus_set_watchdog(struct silobus_node *node, unsigned int timeout_ms,
					 uint32_t closed);

/*
 * Restarts the watchdog's timer, and tells its *@timeout_ms and *@closed. *@tripped is
 * whether it has run out since it was set; the relays must then be set again.
 */
enum silobus_status silobus_feed_watchdog(struct silobus_node *node, unsigned int *timeout_ms,
					  uint32_t *closed, bool *tripped);

#ifdef __cplusplus
}
#endif

#endif /* SILOBUS_H */
