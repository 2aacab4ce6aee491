// A plain text area over a coloured copy of its text, with line numbers and a fault shown at its line. Tab leaves it, as anywhere.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(child => child));
  return made;
}

// A message as a sentence, with what it puts in backticks as code.
export const prose = text =>
  (text.charAt(0).toUpperCase() + text.slice(1)).split('`').map((part, i) => i % 2 ? element('code', {}, part) : part);

export class Editor {
  #area;
  #copy = element('pre', { ariaHidden: 'true' });
  #message = element('p', { className: 'message bad' });
  #tokens;

  constructor(panel, label, keywords, onInput) {
    this.#tokens = new RegExp(`("[^"]*")|((?:^|(?<=\\s))#.*)|(${keywords.source})`, 'g');
    this.#message.id = `${panel.id}-message`;
    this.#area = element('textarea', { ariaLabel: label, spellcheck: false, autocapitalize: 'off', wrap: 'off' });
    this.#area.setAttribute('aria-describedby', this.#message.id);
    this.#area.addEventListener('input', () => {
      this.#paint();
      onInput();
    });

    // The panel scrolls. The area would too, for a caret that runs ahead of the copy, and the two would part.
    this.#area.addEventListener('scroll', () => {
      panel.scrollBy(this.#area.scrollLeft, this.#area.scrollTop);
      this.#area.scrollTo(0, 0);
    });
    panel.append(element('div', { className: 'editor' }, this.#copy, this.#area, this.#message));
  }

  get text() { return this.#area.value; }

  set text(value) {
    if (value.replaceAll('\r\n', '\n') === this.text) return;
    this.#area.value = value;
    this.#paint();
  }

  set isReadOnly(value) { this.#area.readOnly = value; }

  showFault(fault) {
    this.#copy.querySelector('.at-fault')?.classList.remove('at-fault');
    this.#copy.children[fault?.line - 1]?.classList.add('at-fault');
    this.#area.ariaInvalid = String(Boolean(fault));
    this.#message.replaceChildren(...fault ? prose(fault.message) : []);

    // After the line's formula, where it hides at most a comment.
    const code = this.text.split('\n')[fault?.line - 1]?.replace(/\s+#.*|\s+$/, '') ?? '';
    this.#message.style.top = `calc(${(fault?.line ?? 1) - 1} * var(--line) + var(--margin))`;
    this.#message.style.left = `calc(${code.length + 2}ch + var(--gutter))`;
  }

  goTo({ line, column }) {
    const offset = this.text.split('\n').slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, column - 1);
    this.#area.setSelectionRange(offset, offset);
    this.#area.focus({ preventScroll: true });
    this.#copy.children[line - 1]?.scrollIntoView({ block: 'center', inline: 'start' });
    this.#copy.closest('[role=tabpanel]').scrollLeft = 0;
  }

  #paint() {
    const lines = document.createDocumentFragment();
    for (const line of this.text.split('\n')) {
      const parts = line.split(this.#tokens).map((part, i) => part && [part, part, element('i', {}, part), element('b', {}, part)][i % 4]);
      lines.append(element('div', {}, ...parts));
    }
    this.#copy.replaceChildren(lines);
    this.showFault(null);
  }
}
