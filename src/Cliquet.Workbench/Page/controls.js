// The fields of the Parameters tab. A field stays the same element for as long as its key does, so it keeps focus and a drag goes on.
import { element, prose } from './editor.js';

// Each kind gives its elements, and a function that shows the job's value in them.
const kinds = {
  number(control, id, { change, solve }) {
    const write = text => change(control.key, text === '' ? 'null' : control.isPercent && /[\d.]$/.test(text) ? `${text}%` : text);
    const field = element('input', { id, inputMode: 'decimal', autocomplete: 'off', placeholder: control.placeholder ?? '' });
    const slider = element('input', { type: 'range', ariaLabel: `${control.label} slider`, hidden: true });
    const move = text => slider.ariaValueText = text + (control.isPercent ? '%' : '');
    let range = null;
    field.addEventListener('input', () => field.dataset.isTyping = 'true');
    field.addEventListener('blur', () => delete field.dataset.isTyping);
    field.addEventListener('change', () => {
      delete field.dataset.isTyping;
      write(field.value.trim());
    });
    slider.addEventListener('input', () => {
      move(field.value = slider.value);
      write(slider.value);
    });
    const button = control.canBeSolved
      && element('button', { type: 'button', ariaLabel: `Solve for ${control.label}`, onclick: () => solve(control.key) }, 'Solve');
    const show = ({ text, slider: offered }) => {
      if (!field.dataset.isTyping) field.value = text;
      slider.hidden = !offered;
      if (!offered) return;

      // The range follows a typed number, but never shifts under the pointer.
      const value = Number(text);
      range = document.activeElement === slider && range ? range : offered;
      if (document.activeElement !== slider) {
        const notches = Math.max(Math.ceil((range.lowest - value) / range.step) || 0, 0);
        const min = Number((range.lowest - notches * range.step).toPrecision(12));
        Object.assign(slider, { min, max: Math.max(range.highest, value || 0), step: range.step });
      }
      slider.value = text;
      move(text);
    };
    return { parts: [field, control.isPercent && element('span', { className: 'unit' }, '%'), button], below: slider, show };
  },

  text(control, id, { change }) {
    const field = element('input', { id, autocomplete: 'off', spellcheck: false, placeholder: control.placeholder ?? '' });
    field.ariaLabel = control.key;
    field.addEventListener('change', () => change(control.key, field.value.trim() === '' ? 'null' : JSON.stringify(field.value.trim())));
    return { parts: [field], show: ({ text }) => { if (document.activeElement !== field) field.value = text; } };
  },

  switch(control, id, { change }) {
    const box = element('input', { id, type: 'checkbox', onchange: () => change(control.key, box.checked ? '{ method: auto }' : 'null') });
    return { parts: [box], show: ({ text }) => box.checked = text !== '' };
  },

  file(control, id, { load }) {
    const picker = element('input', { type: 'file', hidden: true });
    const source = element('span', { className: 'source' });
    picker.addEventListener('change', async () => {
      if (picker.files.length > 0) await load(control.key, picker.files[0]);
      picker.value = '';
    });
    const button = element('button', { id, type: 'button', ariaLabel: `Load ${control.label} from a file`, onclick: () => picker.click() }, 'Load…');
    return { parts: [source, button, picker], show: ({ text }) => source.textContent = source.title = text };
  },
};

export class Controls {
  #root;
  #actions;
  #rows = new Map();
  #count = 0;

  constructor(root, actions) {
    this.#root = root;
    this.#actions = actions;
  }

  has(key) { return this.#rows.has(key); }

  // A key that is ahead has a newer value on the page than in the job.
  show(groups, isAhead) {
    const rows = new Map();
    const keep = (key, shape, make) => {
      const row = this.#rows.get(key)?.shape === shape ? this.#rows.get(key) : { ...make(), shape };
      rows.set(key, row);
      return row;
    };
    for (const { heading, controls } of groups) {
      keep(` ${heading}`, '', () => ({ node: element('h2', {}, heading) }));
      for (const control of controls) {
        const row = keep(control.key, JSON.stringify({ ...control, text: null, slider: null }), () => this.#make(control));
        if (!isAhead(control.key)) row.show(control);
      }
    }

    const nodes = [...rows.values()].map(row => row.node);
    [...this.#root.children].filter(node => !nodes.includes(node)).forEach(node => node.remove());
    nodes.forEach((node, i) => this.#root.children[i] === node || this.#root.insertBefore(node, this.#root.children[i] ?? null));
    this.#rows = rows;
  }

  // Shows a message under one field, and under no other.
  say(key, text = '', tone = '') {
    for (const [own, { message, node }] of this.#rows) {
      if (!message || (own !== key && !message.hasChildNodes())) continue;
      message.className = `message ${tone}`;
      message.replaceChildren(...own === key ? prose(text) : []);
      node.querySelector('input').ariaInvalid = String(own === key && tone.includes('invalid'));
    }
  }

  #make(control) {
    const id = `control-${this.#count++}`;
    const { parts, below, show } = kinds[control.kind](control, id, this.#actions);
    const message = element('p', { className: 'message', role: 'status' });
    const description = control.description && element('p', { className: 'aside', id: `${id}-about` }, control.description);
    const node =
      element('div', { className: `control ${control.kind}` }, element('label', { htmlFor: id }, control.label), ...parts, description, below, message);
    node.dataset.key = control.key;
    if (description) node.querySelector(`#${id}`).setAttribute('aria-describedby', description.id);
    return { node, message, show };
  }
}
