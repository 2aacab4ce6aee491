// The page holds the job's text, any edited formulas, and the changes that are not yet in that text. The server works out the rest.
import * as server from './server.js';
import { Controls } from './controls.js';
import { Editor, element, prose } from './editor.js';

const byId = id => document.getElementById(id);
const jobName = 'job.yaml', storageKey = `draft ${location.pathname}`;
const slotIds = ['answer', 'paths', 'accuracy', 'tables'];
const typingPause = 250, longestWait = 250;

const changes = new Map();
let pick = null, edited = null, shown = {}, largestUpload = 0;
let current = null, timer = 0, isTargetOwn = false, isTargetSet = false;

const job = new Editor(byId('job'), 'Job file', /[\w.]+(?=:(?:\s|$))/, afterTyping);
const formulas = new Editor(byId('formulas'), 'Formulas',
  /\b(?:title|parameter|table|index|result|require|surrender|solves|fund|if|then|else|and|or|not|for|in|at|above|below|whole)\b/, () => {
    edited = { name: shown.formulas.name, text: formulas.text };
    if (shown.productName !== edited.name) changes.set('product', JSON.stringify(edited.name));
    afterTyping();
  });
const controls = new Controls(byId('controls'), { change, load, solve: key => send({ key, target: byId('target').value }) });
const editors = { job, formulas };

const draft = solve => ({ job: job.text, product: edited, pick, solve, changes: [...changes].map(([key, text]) => `${key}=${text}`) });

function afterTyping() {
  current?.stop.abort();
  clearTimeout(timer);
  timer = setTimeout(send, typingPause);
  byId('results').ariaBusy = 'true';
}

// While a slider moves, each request may bring its first numbers before the next one cancels it. Otherwise none ever would.
function change(key, text) {
  changes.delete(key);
  changes.set(key, text);
  byId('results').ariaBusy = 'true';
  const wait = current?.isAnswered === false ? current.started + longestWait - performance.now() : 0;
  clearTimeout(timer);
  if (wait <= 0) return send();
  current.isFollowed = true;
  timer = setTimeout(send, wait);
}

async function load(key, file) {
  try {
    if (file.size > largestUpload) throw new Error(`This file is larger than the limit of ${largestUpload / 2 ** 20} MB.`);
    change(key, `{ file: ${JSON.stringify(await server.upload(file))} }`);
  } catch (fault) {
    controls.say(key, fault.message, 'bad');
  }
}

async function send(solve) {
  clearTimeout(timer);
  current?.stop.abort();
  const request = current = { stop: new AbortController(), started: performance.now(), isAnswered: false, changes: new Map(changes) };
  const isLatest = () => !request.stop.signal.aborted;
  byId('results').ariaBusy = 'true';
  controls.say(solve?.key, 'Solving…');
  const slow = setTimeout(() => isLatest() && !request.isAnswered && say(solve ? 'Solving…' : 'Working…'), longestWait);
  try {
    for await (const message of server.follow(draft(solve), request.stop.signal)) {
      if (isLatest()) receive(message, request);
    }
  } catch (fault) {
    if (isLatest()) showFault({ message: fault.message });
  }
  clearTimeout(slow);
  request.isAnswered = true;
  if (isLatest() && !request.isFollowed) byId('results').ariaBusy = 'false';
}

function receive({ state, solution, slots, lead, target, isFirstEstimate, fault, isCancelled }, request) {
  if (state || fault) {
    request.changes.forEach((text, key) => changes.get(key) === text && changes.delete(key));
    request.changes.clear();
    pick = null;
  }
  if (state) {
    showState(state);
    slotIds.forEach(id => byId(id).className = 'is-old');
  }
  if (solution) controls.say(solution.key, solution.message, solution.isFound ? '' : 'bad');
  if (isCancelled) say('Stopped by a request from another page. Change anything to go on.');
  if (fault) showFault(fault);
  for (const [id, html] of Object.entries(slots ?? {})) {
    Figures.replace(byId(id), html);
    byId(id).className = '';
  }
  if (shown.title && (slots?.answer || !byId('answer').hasChildNodes())) document.title = `${byId('title').textContent = shown.title} · Cliquet`;
  if (slots?.answer) {
    showFault(null);
    say(`${lead ? `${lead.label}: ${lead.text} ${lead.remark}` : ''}${isFirstEstimate ? ' (first estimate)' : ''}`);
    if (!isTargetOwn && !isTargetSet) byId('target').value = target ?? '';
    isTargetSet = true;
  }
  if (fault || slots?.answer) {
    request.isAnswered = true;
    if (request.isFollowed) send();
  }
}

function showState(state) {
  shown = state;
  job.text = state.job;
  if (state.productName !== edited?.name) formulas.text = state.formulas?.text ?? '';
  formulas.isReadOnly = !state.formulas;
  if (state.groups) controls.show(state.groups, key => changes.has(key));

  const select = byId('product'), isEdited = edited?.name === state.productName;
  select.querySelector('[value=""]')?.remove();
  if (isEdited || ![...select.options].some(option => option.value === state.productName)) {
    select.append(new Option(isEdited ? `${edited.name} (edited)` : state.productName ?? 'several products', '', true, true));
  } else {
    select.value = state.productName;
  }
  try {
    sessionStorage.setItem(storageKey, JSON.stringify({ job: state.job, edited }));
  } catch {
    // Without storage, a reload starts afresh.
  }
}

function showFault(fault) {
  const panel = fault?.line ? (fault.file === jobName ? 'job' : 'formulas') : null;
  for (const [id, editor] of Object.entries(editors)) {
    editor.showFault(id === panel ? fault : null);
    byId(`${id}-tab`).classList.toggle('has-fault', id === panel);
  }
  byId('results').classList.toggle('is-stale', Boolean(fault));
  byId('fault').hidden = !fault;
  if (!fault) return;

  const button = (text, onclick) => element('button', { type: 'button', onclick }, text);
  const goTo = () => {
    openTab(byId(`${panel}-tab`));
    editors[panel].goTo(fault);
  };
  const isOrphan = fault.key?.startsWith('parameters.') && !controls.has(fault.key);
  byId('fault').replaceChildren(element('span', {}, ...prose(fault.message),
    panel && button(`Go to line ${fault.line} of ${fault.file}`, goTo), isOrphan && button('Remove it from the job', () => change(fault.key, 'null'))));
  controls.say(fault.key, fault.message, 'bad invalid');
  say('The results are out of date.');
}

const say = text => byId('status').textContent = text;

const tabs = [...document.querySelectorAll('[role=tab]')];

function openTab(chosen) {
  for (const tab of tabs) {
    Object.assign(tab, { ariaSelected: String(tab === chosen), tabIndex: tab === chosen ? 0 : -1 });
    byId(tab.getAttribute('aria-controls')).hidden = tab !== chosen;
  }
}

tabs.forEach((tab, i) => {
  tab.addEventListener('click', () => openTab(tab));
  tab.addEventListener('keydown', ({ key }) => {
    const next = tabs.at({ ArrowRight: (i + 1) % tabs.length, ArrowLeft: i - 1, Home: 0, End: -1 }[key] ?? i);
    openTab(next);
    next.focus();
  });
});

byId('target').addEventListener('input', () => isTargetOwn = true);

byId('product').addEventListener('change', ({ target: select }) => {
  if (edited && !confirm('Discard your changes to the formulas?')) return showState(shown);
  [pick, edited, isTargetOwn, isTargetSet] = [select.value, null, false, false];
  changes.clear();
  slotIds.forEach(id => Figures.replace(byId(id), ''));
  send();
});

for (const button of document.querySelectorAll('[data-download]')) {
  button.addEventListener('click', async () => {
    button.ariaBusy = 'true';
    await server.download(button.dataset.download, draft()).catch(fault => {
      byId('fault').replaceChildren(...prose(`No download: ${fault.message}`));
      byId('fault').hidden = false;
    });
    button.ariaBusy = 'false';
  });
}

function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(storageKey));
  } catch {
    return null;
  }
}

try {
  const first = await server.start();
  byId('product').append(...first.products.map(name => new Option(name)));
  largestUpload = first.largestUpload;
  job.text = stored()?.job ?? first.job;
  edited = stored()?.edited ?? null;
  formulas.text = edited?.text ?? '';
  send();
} catch (fault) {
  showFault({ message: fault.message });
}
