// SPDX-License-Identifier: GPL-2.0
// What needs the operator: alarms, faults, and whatever is shelved or overridden.

import { card, classes, html, link, muted } from './dom.js';
import { acknowledgeButton, shelveButton, undoButton } from './operator.js';
import { amount, joined, limitText, reasonText, sensorList, targetName } from './phrases.js';
import { SHORT, dateTime, word } from './words.js';

/** @typedef {import('./dom.js').Child} Child */
/** @typedef {import('./types.js').Alarm} Alarm */
/** @typedef {import('./types.js').Cause} Cause */
/** @typedef {import('./types.js').Override} Override */
/** @typedef {import('./types.js').Shelf} Shelf */
/** @typedef {import('./types.js').Site} Site */
/** @typedef {import('./types.js').Target} Target */

// The daemon puts the worst first. Thousands of rows would stall a phone.
const MAX_ROWS = 100;
const MAX_SILOS_NAMED = 8;

/** @type {(target: Target, text?: string) => HTMLElement} */
const placeLink = ({ silo, input, cable, sensor }, text = cable) =>
	html('a', { href: link({ silo, input, sensor }) }, text);

/** @type {(style: string, text: Child[], note: Child, ...buttons: Child[]) => HTMLElement} */
const row = (style, text, note, ...buttons) => html('li', { class: style },
	html('div', {}, text, note ? muted(note) : null), html('p', { class: 'buttons' }, buttons));

/**
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => HTMLElement} describe
 */
const list = (items, describe) => html('ul', {}, items.slice(0, MAX_ROWS).map(describe),
	items.length > MAX_ROWS && html('li', { class: 'notice' }, word('more', items.length - MAX_ROWS)));

/** @param {Site} site */
export const heldRelays = site => site.relay_modules.flatMap(({ slave, reasons }) =>
	reasons.flatMap((reason, i) => reason === 'held' ? [`${slave}:${i + 1}`] : []));

/** @type {(site: Site, alarm: Alarm) => string} */
function relayProblem(site, { relay }) {
	if (!relay)
		return '';
	if (!relay.slave)
		return word('relay_unknown');
	return site.relay_modules.find(({ slave }) => slave === relay.slave).quality === 'good' ?
		'' : word('relay_dead');
}

/** @type {(site: Site, alarm: Alarm) => HTMLElement} */
function alarmRow(site, alarm) {
	const { setpoint, acknowledged, reason, tripped_sensors: sensors } = alarm;
	const problem = relayProblem(site, alarm);
	const target = { ...alarm, sensor: sensors.includes(alarm.sensor) ? alarm.sensor : sensors[0] };

	return row(classes({ alarm: true, new: !acknowledged }),
		[placeLink(target), ` ${joined(' ', word(setpoint), limitText(setpoint, alarm))}, `,
			html('b', {}, `${word('now')} ${amount(setpoint, alarm.value)} `),
			problem && html('b', {}, `(${problem}) `),
			reason ? html('div', {}, reasonText(reason)) : null],
		joined(' · ', sensorList(sensors), `${word('since')} ${dateTime(alarm.since, SHORT)}`,
			word(acknowledged ? 'is_acknowledged' : 'is_new')),
		!acknowledged && acknowledgeButton(site, alarm, 'acknowledge'), shelveButton(site, target));
}

/** @type {(site: Site, silo: ?string, alarms: Alarm[]) => HTMLElement} */
function alarmsCard(site, silo, alarms) {
	const held = silo === null ? heldRelays(site) : [];
	const waiting = held.length > 0 || alarms.some(alarm => !alarm.acknowledged);
	const unwatched = site.cause_count || site.starting;

	return card([word('alarms'), waiting && acknowledgeButton(site, { silo }, 'acknowledge_all')],
		waiting && !site.has_password && html('p', {}, muted(word('no_operator'))),
		held.length > 0 && html('p', { class: 'problem' }, word('held_note', held.join(', '))),
		alarms.length ? list(alarms, alarm => alarmRow(site, alarm)) :
			!held.length && muted(word(unwatched ? 'none_known' : 'no_alarms')),
		silo === null && site.no_rate_count > 0 &&
			html('p', {}, muted(word('no_rates', site.no_rate_count))));
}

/** @type {(site: Site, cause: Cause) => HTMLElement} */
function causeRow(site, cause) {
	const { kind, bus, slave, cable, silos } = cause;
	const device = slave ? `${word('device')} ${slave}` : bus && `${word('bus')} ${bus}`;
	const struck = !cable && silos.length > 0 && html('div', {},
		`${word('cable_count', cause.cable_count)}; ${word('silos').toLowerCase()}: `,
		silos.slice(0, MAX_SILOS_NAMED).map((silo, i) => [i ? ', ' : '', placeLink({ silo }, silo)]),
		silos.length > MAX_SILOS_NAMED && ` ${word('more', silos.length - MAX_SILOS_NAMED)}`);

	return row('fault',
		[cable ? placeLink(cause) : device && html('b', {}, device), device ? ' — ' : '',
			joined(': ', word(kind), cause.failed_sensors || cause.error_code), struck],
		// A dead sensor is shelved from the heat map, which leaves the rest of its cable watched.
		cause.detail, cable && kind !== 'failed_sensors' && shelveButton(site, cause));
}

/** @type {(site: Site, shelf: Shelf) => HTMLElement} */
const shelfRow = (site, shelf) => row('notice',
	[placeLink(shelf, targetName(shelf)), ` ${word('until')} ${dateTime(shelf.until, SHORT)}`],
	shelf.reason, undoButton(site, shelf, 'unshelve'));

/** @type {(setpoint: string, side: Override['in_force']) => string} */
function sideText(setpoint, side) {
	const { used, differential, relay } = side;

	return !used ? word('switched_off') : joined(', ', limitText(setpoint, side),
		differential !== null && `${word('differential')} ${amount(setpoint, differential)}`,
		relay && `${word('relay')} ${relay.slave ?? '?'}:${relay.output}`);
}

/** @type {(site: Site, override: Override) => HTMLElement} */
const overrideRow = (site, { setpoint, in_force: inForce, site_file: file, ...target }) =>
	row('notice',
		[target.cable && placeLink(target), ` ${word(setpoint)} `,
			html('b', {}, sideText(setpoint, inForce))],
		`${word('in_site_file')}: ${sideText(setpoint, file)}`,
		target.cable && undoButton(site, target, 'revert'));

/**
 * Of one silo, only the cards that have something in them.
 * @type {(site: Site, silo: ?string) => Child[]}
 */
export function troubles(site, silo) {
	/** @param {{silo: ?string}} item */
	const here = item => silo === null || item.silo === null || item.silo === silo;
	const alarms = site.alarms.filter(here);
	const causes = site.causes.filter(({ silos }) =>
		silo === null || !silos.length || silos.includes(silo));
	const [shelves, overrides] = [site.shelves.filter(here), site.overrides.filter(here)];

	return [
		(silo === null || alarms.length > 0) && alarmsCard(site, silo, alarms),
		causes.length > 0 && card(word('faults'), list(causes, each => causeRow(site, each))),
		shelves.length > 0 && card(word('shelves'), list(shelves, each => shelfRow(site, each))),
		overrides.length > 0 &&
			card([word('overrides'), undoButton(site, { silo }, 'revert')],
				list(overrides, each => overrideRow(site, each))),
	];
}
