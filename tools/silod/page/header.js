// SPDX-License-Identifier: GPL-2.0
// The state of the site in one line, over every view.

import { html, link } from './dom.js';
import { soundButton } from './sound.js';
import { heldRelays } from './troubles.js';
import { dateTime, russian, word } from './words.js';

/** @typedef {import('./types.js').Site} Site */

/** @type {(style: string, text: string) => HTMLElement} */
const badge = (style, text) => html('a', { href: '#', class: `badge status ${style}` }, text);
/** @type {(style: string, key: string, count: number) => HTMLElement} */
const counter = (style, key, count) => count > 0 && badge(style, `${word(key)}: ${count}`);

/**
 * "No alarms" promises that all is watched and quiet, so anything else takes its place.
 * @param {Site} site
 */
function badges(site) {
	const held = heldRelays(site).length;
	const quiet = !site.alarm_count && !site.cause_count && !site.starting && !held;

	return [
		quiet && badge('', word('no_alarms')),
		counter('alarm', 'alarms', site.alarm_count),
		counter('alarm new', 'unacknowledged', site.unacknowledged_count),
		counter('alarm', 'held_relays', held),
		counter('fault', 'faults', site.cause_count),
		site.starting && badge('', word('starting')),
		counter('notice', 'shelves', site.shelves.length),
		counter('notice', 'overrides', site.overrides.length),
	];
}

/** @type {(site: Site, view: string) => HTMLElement[]} */
export function headerParts(site, view) {
	/** @param {string} name */
	const tab = name =>
		html('a', { href: link({ [name]: '' }), 'aria-current': view === name }, word(name));

	return [
		html('h1', {}, site.site),
		...badges(site),
		html('span', { class: 'muted status' },
			`${word('updated')} ${dateTime(site.time, { timeStyle: 'medium' })}`),
		soundButton(),
		html('nav', {},
			html('a', { href: '#', 'aria-current': ['site', 'silo'].includes(view) }, word('silos')),
			tab('journal'), tab('sheet'),
			html('a', { href: `?lang=${russian ? 'en' : 'ru'}${location.hash}` },
				russian ? 'English' : 'Русский')),
	];
}
