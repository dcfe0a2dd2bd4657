// SPDX-License-Identifier: GPL-2.0
// The shapes of the daemon's JSON, for the type checker. Browsers never load this file.

/**
 * @typedef {Record<string, string>} Place what follows the address's #
 *
 * @typedef {{silo?: ?string, input?: ?number, cable?: ?string, sensor?: ?number}} Target
 *
 * @typedef {{input: number, silo: string, cable: string}} CableName
 *
 * @typedef {{direction: ?string, threshold: ?number, differential: ?number,
 *	relay: ?{slave: ?string, output: number}}} Limit
 *
 * @typedef {{temperature: number, peers_temperature: ?number, gain: number, days: number,
 *	peers: string}} Reason
 *
 * @typedef {Limit & {setpoint: string, value: ?number, sensor: ?number, since: ?number,
 *	serial: ?number, acknowledged: boolean, tripped_sensors: number[], reason?: ?Reason}} Setpoint
 *
 * @typedef {CableName & Setpoint} Alarm
 *
 * @typedef {Target & {kind: string, bus: ?string, slave: ?string, cable_count: number,
 *	silos: string[], failed_sensors: number, error_code: number, detail: ?string}} Cause
 *
 * @typedef {Target & {silo: string, until: number, reason: string}} Shelf
 *
 * @typedef {CableName & {setpoint: string, in_force: Limit & {used: boolean},
 *	site_file: Limit & {used: boolean}}} Override
 *
 * @typedef {{temperature: ?number, quality: string, rise: ?number, height: ?number, air: boolean,
 *	shelved: boolean}} Sensor
 *
 * @typedef {CableName & {quality: string, time: ?number, level: ?number, battery: ?number,
 *	sensors: Sensor[], setpoints: Setpoint[]}} Cable
 *
 * @typedef {{silo: string, cables: Cable[], error?: string}} Silo
 *
 * @typedef {{site: string, time: number, storage_error: ?string, has_password: boolean,
 *	starting: boolean, serial: ?number, alarm_count: number, unacknowledged_count: number,
 *	cause_count: number, no_rate_count: number,
 *	silos: {silo: string, max: ?number, alarm_count: number, unacknowledged_count: number,
 *		shelved: boolean}[],
 *	alarms: Alarm[], causes: Cause[], shelves: Shelf[], overrides: Override[],
 *	relay_modules: {slave: string, quality: string, closed: ?boolean[], reasons: string[]}[]}} Site
 *
 * @typedef {[time: number, temperature: ?number]} Point
 *
 * @typedef {{points: Point[], error?: string}} Trend
 *
 * @typedef {{reason: ?Reason, points: [time: number, own: ?number, peers: ?number][]}} Peers
 *
 * @typedef {{id: number, time: number, event: string, silo: ?string, cable: ?string,
 *	slave: ?string, setpoint: ?string, sensor: ?number, value: ?number, detail: ?string,
 *	source: ?string}} JournalEvent
 *
 * @typedef {{events: JournalEvent[], error?: string}} Journal
 *
 * @typedef {CableName & {min: ?number, max: ?number, max_sensor: ?number, max_time: ?number,
 *	max_before: ?number, failed_sensors: number, air_sensors: number,
 *	unread_seconds: number}} CableDay
 *
 * @typedef {{to: number, cables: CableDay[], error?: string,
 *	standing_alarms: (CableName & {setpoint: string, since: number})[]}} Sheet
 *
 * @typedef {{error?: string, code?: string, retry_after?: number}} Refusal
 */

export {};
