// Joins the panels to the server.
import {$, el, seconds, plural, grouped, changed, refill, repaint, clamp} from './dom.js';
import {get, post, stream, download, notice, action, latest} from './api.js';
import {Cells, PAGE} from './cells.js';
import {CellMap} from './map.js';
import {Composer} from './compose.js';
import {takeFiles} from './files.js';
import {Inspector} from './inspector.js';
import {Ladder} from './ladder.js';
import {wirePanels, openDetails} from './panels.js';
import {showPhone} from './phone.js';
import {Sent} from './sent.js';
import {Timeline} from './timeline.js';

const ROWS = 600, WIDEST = 600000, CAPTURE_CELLS = 256, LARGE = 2000;
let status, selected, air, cells, map, composer, sent, ladder, surveyed = 0, surveyTimer;

const inspector = new Inspector($('inspector'), (proto, hex) => post('decode', {proto, hex}));
inspector.onShow = openDetails;
const refreshCell = latest(async () => {
  const cell = selected, {from, span, following} = timeline;
  // A margin keeps frames at hand for panning and for the arrow keys.
  const query = {cell, from_ms: Math.max(0, Math.floor(from - Math.max(span, 120000))), ue_id: clamp(Math.floor($('ue').value), 0, 1023), ...map?.phone};
  const present = await get('timeline', query), end = Math.ceil(from + span + 120000);
  const past = !following && (present.since_ms > Math.max(from, status.history_from_ms) || present.omitted && present.cut_at_ms < end);
  const shown = past ? await get('timeline', {...query, from_ms: Math.floor(from), to_ms: end}) : present;
  if (cell !== selected) return;
  air = present;
  timeline.show(shown, Math.max(present.to_ms, status.now_ms));
  showPhone(present);
  const {kind, name, enb, tais, eais, state} = present.state;
  $('cell-title').textContent = `Cell ${cell}`;
  $('cell-about').replaceChildren(`${state === 'failed' ? 'FAILED · ' : ''}${kind} ${enb.replace('gnb', '')} `, el('bdi', name),
    ` · TAI ${tais.join(', ')}${eais.length ? ` · EAI ${eais.join(', ')}` : ''}`);
});
const refreshMap = latest(async () => map?.show((await get('states', {filter: cells.filter})).states, selected));
const timeline = new Timeline($('timeline'), {live: true, widest: WIDEST, onPick: (...f) => inspector.frame(...f), onView: refreshCell});

// select puts the phone in a cell: at a place, or else where the cell is.
function select(cell, place = null) {
  selected = cell;
  cells.select(cell);
  map?.show(map.states, cell, place);
  refreshCell();
}

// goTo selects a cell that has a warning on the air, unless the selected one has.
const goTo = action(async warning => {
  const {state} = await get('timeline', {cell: selected, from_ms: status.now_ms});
  const cell = !state.warnings.some(w => w.label === warning) && await cells.reveal(warning);
  if (cell) select(cell);
});

// survey refreshes what looks at every cell, at most once a second in a large network.
function survey() {
  clearTimeout(surveyTimer);
  const wait = status.cells > LARGE ? surveyed + 1000 - performance.now() : 0;
  if (wait > 0) return void (surveyTimer = setTimeout(survey, wait));
  surveyed = performance.now();
  cells.refresh();
  refreshMap();
  sent?.refresh();
}

function showMMEs() {
  if (!changed($('mmes'), status.mmes)) return;
  refill($('mmes'), status.mmes.map(m => {
    const state = m.links_up === m.nodes ? 'up' : 'down';
    if (!composer) return el(`span.key.${state}`, {title: `${m.url} ${m.problem ?? ''}`}, `${m.name}: ${grouped(m.links_up)} of ${plural(m.nodes, m.kind === 'mme' ? 'eNB' : 'node')}`);
    const verb = m.links_up ? 'fail' : 'restart';
    return el(`button.key.${state}`, {'data-key': m.name, title: `It is ${state}. Click to ${verb} it`, onclick: action(() => sent.send({[verb]: {[m.kind]: m.number}}))}, m.name, m.links_up ? '' : ' down');
  }));
}

function update(next, rows = []) {
  const before = status;
  status = next;
  $('now').textContent = seconds(status.now_ms);
  $('pause').textContent = status.paused ? 'Run' : 'Pause';
  $('pause').setAttribute('aria-pressed', status.paused);
  if (changed($('speed'), status.speed)) {
    if (![...$('speed').options].some(o => +o.value === status.speed)) $('speed').append(el('option', {value: status.speed}, `${status.speed}×`));
    $('speed').value = status.speed;
  }
  showMMEs();
  ladder.add(rows, ROWS);
  $('ladder-note').textContent = ladder.rungs.size >= ROWS || status.dropped_rows ? `only the latest ${ladder.rungs.size} rows` : '';
  if (before.steps !== status.steps) composer?.preview();
  refreshCell();
  survey();
}

const setClock = action(async body => update(await post('clock', body)));
const outage = verb => action(async () => { await post('steps', {[verb]: {cells: [selected]}}); refreshCell(); });

function setTheme(theme) {
  document.documentElement.dataset.theme = localStorage.theme = theme;
  repaint();
}

function wire() {
  $('pause').onclick = () => setClock({paused: !status.paused});
  $('step').onclick = () => setClock($('step-by').value === 'next' ? {step: 'next', cell: selected} : {step: $('step-by').value});
  $('speed').onchange = () => setClock({speed: +$('speed').value});
  $('fail').onclick = outage('fail');
  $('restart').onclick = outage('restart');
  $('ue').oninput = refreshCell;
  $('why').onclick = () => air && inspector.decisions(air.cell, air.decisions);
  $('decisions').onchange = e => $('ladder').classList.toggle('terse', !e.target.checked);
  $('save').onclick = action(async () => {
    await download('scenario', {}, 'sandbox.yaml');
    notice('Saved. Run it with: enbsim run sandbox.yaml');
  });
  $('capture').onclick = action(async () => {
    const all = status.cells <= CAPTURE_CELLS, from = Math.max(status.history_from_ms, Math.floor(timeline.from) - WIDEST, 0);
    await download('capture', {from_ms: from, ...!all && {cells: air.state.enb}}, 'enbsim.pcapng');
    notice(`The capture has ${all ? 'every cell' : `the cells of ${air.state.kind} ${air.state.enb}`}, from ${seconds(from)} on.`);
  });
  $('theme').onclick = () => {
    const dark = localStorage.theme ? localStorage.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
    setTheme(dark ? 'light' : 'dark');
  };
  addEventListener('keydown', e => {
    if (e.ctrlKey || e.metaKey || e.altKey || e.target.matches('input, textarea, select')) return;
    if (e.key === '/') $('filter').focus();
    else if (composer && (e.key === 'p' || e.key === 'n')) $(e.key === 'p' ? 'pause' : 'step').click();
    else return;
    e.preventDefault();
  });
}

async function start() {
  if (localStorage.theme) setTheme(localStorage.theme);
  status = await get('status');
  document.body.dataset.mode = status.mode;
  document.title = `enbsim ${status.mode}`;
  $('mode').textContent = status.mode;
  cells = new Cells(status, select, refreshMap);
  if (status.mode === 'sandbox') {
    composer = new Composer(status, {selectedCell: () => selected, onShapes: shapes => map?.outline(shapes), onSend: step => sent.sendNew(step)});
    // Where the list has every cell in view, or the phone has been put somewhere, the choice of cell is left alone.
    sent = new Sent(status, composer, goTo, () => status.cells > PAGE && !map?.phone);
    await composer.start();
  }
  ladder = new Ladder($('ladder'), [], action(async ({id}) => {
    const row = await get(`ladder/${id}`);
    if (ladder.picked.dataset.id === String(id)) inspector.row(row);
  }));
  const [places, first] = await Promise.all([get('map'), get('cells', {limit: 1})]);
  $('map-panel').hidden = !places.length;
  if (places.length) map = new CellMap($('map'), places, select, action(shape => composer.addShape(shape)));
  select(first.items[0].cell);
  wire();
  wirePanels();
  takeFiles(composer, inspector);
  update(status);
  await stream(0, update).catch(() => {});
  notice('The server does not answer. The page reloads when it does.', true);
  setInterval(() => get('status').then(() => location.reload(), () => {}), 2000);
}

start().catch(error => notice(error.message, true));
