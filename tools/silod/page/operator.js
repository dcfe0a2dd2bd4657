// SPDX-License-Identifier: GPL-2.0
// The operator's commands, and the dialog that asks for what they need.

import { post } from './api.js';
import { button, field, html, refreshPage, select } from './dom.js';
import { targetName } from './phrases.js';
import { duration, word } from './words.js';

/** @typedef {import('./types.js').Refusal} Refusal */
/** @typedef {import('./types.js').Site} Site */
/** @typedef {import('./types.js').Target} Target */
/** @typedef {Record<string, unknown>} Body */
/** @typedef {{verb: string, subject?: string, fields?: Node[], body: (form: FormData) => Body}} Command */

const SHELF_HOURS = [1, 4, 8, 24, 3 * 24, 7 * 24, 30 * 24, 366 * 24];
const USUAL_SHELF_HOURS = 8;
// The daemon takes 200 bytes, and a Russian letter has two.
const MAX_REASON = 100;

// Kept only while the page is open.
let password = '';

/** @param {Target} target */
const named = ({ silo, input, sensor }) => input ? { input, sensor } : { silo };

/** @param {Refusal} refusal */
function explain({ code, error, retry_after: seconds }) {
	if (code === 'too_many_guesses')
		return word(code, seconds);
	return ['wrong_password', 'not_sent'].includes(code) ? word(code) : error;
}

/** @type {(command: Command, form: FormData) => Promise<?string>} */
async function send({ verb, body }, form) {
	const tried = String(form.get('password') ?? password);
	const reply = await post(verb, { ...body(form), password: tried });

	if (reply.error) {
		if (reply.code === 'wrong_password')
			password = '';
		return explain(reply);
	}
	password = tried;
	refreshPage();
	return null;
}

const passwordField = () => field(word('password'), html('input',
	{ name: 'password', type: 'password', required: true, autocomplete: 'current-password' }));

/** @type {(command: Command, problem?: string) => void} */
function ask(command, problem = '') {
	const dialog = /** @type {HTMLDialogElement} */ (html('dialog', {}));
	const message = html('p', { class: 'problem', role: 'alert' }, problem);
	const form = /** @type {HTMLFormElement} */ (html('form', {},
		html('h2', {}, word(command.verb), command.subject ? `: ${command.subject}` : ''),
		command.fields ?? null, !password && passwordField(), message,
		html('p', { class: 'buttons' }, html('button', { class: 'primary' }, word(command.verb)),
			button(word('cancel'), 'cancel', () => dialog.close()))));

	form.addEventListener('submit', async event => {
		event.preventDefault();
		message.textContent = await send(command, new FormData(form));
		if (!message.textContent)
			dialog.close();
		else if (!password && !form.querySelector('[type=password]'))
			message.before(passwordField());
	});
	dialog.addEventListener('close', () => dialog.remove());
	dialog.append(form);
	document.body.append(dialog);
	dialog.showModal();
}

/** @param {Command} command */
async function give(command) {
	if (command.fields || !password)
		return ask(command);

	const problem = await send(command, new FormData());

	if (problem)
		ask(command, problem);
}

/** @type {(site: Site, target: Target, command: () => Command, label: string, style?: string) => HTMLElement} */
const commandButton = (site, target, command, label, style) => site.has_password &&
	button(word(label), [label, target.silo, target.input, target.sensor].join(),
		() => give(command()), style);

/**
 * It answers only the alarms that were on the screen: one that trips meanwhile goes on sounding.
 * @type {(site: Site, target: Target, label: string) => HTMLElement}
 */
export const acknowledgeButton = (site, { silo, input, cable }, label) =>
	commandButton(site, { silo, input }, () => ({
		verb: 'acknowledge',
		subject: targetName({ silo, cable }),
		body: () => ({ ...named({ silo, input }), serial: site.serial }),
	}), label, 'primary');

/**
 * Offers the target, and whatever holds it.
 * @type {(site: Site, target: Target) => HTMLElement}
 */
export function shelveButton(site, target) {
	const { silo, input, cable, sensor } = target;
	/** @type {Target[]} */
	const choices = [sensor && target, input && { silo, input, cable }, { silo }].filter(Boolean);

	return commandButton(site, target, () => ({
		verb: 'shelve',
		fields: [
			html('p', { class: 'muted' }, word('shelve_warning')),
			field(word('what'), select('what', choices.map((each, i) => [i, targetName(each)]), 0)),
			field(word('how_long'), select('hours',
				SHELF_HOURS.map(hours => [hours, duration(hours * 3600)]), USUAL_SHELF_HOURS)),
			field(word('reason'), html('input',
				{ name: 'reason', required: true, maxlength: MAX_REASON })),
		],
		body: form => ({
			...named(choices[Number(form.get('what'))]),
			minutes: Number(form.get('hours')) * 60,
			reason: form.get('reason'),
		}),
	}), 'shelve');
}

/** @type {(site: Site, target: Target, verb: 'unshelve' | 'revert') => HTMLElement} */
export const undoButton = (site, target, verb) => commandButton(site, target,
	() => ({ verb, subject: targetName(target), body: () => named(target) }), verb);
