// Files that are dropped on the page: a CAP alert fills the form, and captures are audited together.
import {$, el, isolated} from './dom.js';
import {post, save, action, notice} from './api.js';
import {enlarge} from './panels.js';

const MAX_CAPTURES = 32 << 20, MAX_ALERT = 750 << 10;

const upload = file => new Promise((done, fail) => {
  const reader = Object.assign(new FileReader(), {
    onload: () => done({name: file.name, data: file.size ? reader.result.slice(reader.result.lastIndexOf(',') + 1) : ''}),
    onerror: () => fail(new Error(`${file.name} cannot be read.`)),
  });
  reader.readAsDataURL(file);
});

// isXML looks past a byte order mark, white space and the zeros of UTF-16.
const isXML = async file => /^[\0\s\ufffd]*</.test(await file.slice(0, 256).text());

export function takeFiles(composer, inspector) {
  async function fill(file) {
    if (!composer) throw new Error('Here warnings come from the real core, so there is no form for an alert to fill.');
    if (file.size > MAX_ALERT) throw new Error(`${file.name} is over the page's limit of 750 KiB; give it to enbsim cap.`);
    const {items, notes} = await post('cap', await upload(file));
    await composer.offer(file.name, items);
    if (notes.length) inspector.show(el('h3', 'Notes on ', el('bdi', file.name)), ...notes.map(note => el('p', isolated(note))));
    notice(items.length > 1 ? `The form has the first of the alert's ${items.length} warnings. The others are among the presets.` : 'The form has the alert.');
  }

  async function audit(files) {
    if (files.reduce((sum, file) => sum + file.size, 0) > MAX_CAPTURES) throw new Error("That is over the page's limit of 32 MiB; give it to enbsim audit.");
    const {verdict, violations, text, html} = await post('audit', {files: await Promise.all(files.map(upload))});
    inspector.show(el('div.bar', el(`h3.grow.${violations ? 'bad' : 'good'}`, `Audit: ${verdict}`),
      el('button.small', {id: 'save-audit', onclick: () => save(new Blob([html], {type: 'text/html'}), 'audit.html')}, 'Save with timelines')), el('pre.audit', isolated(text)));
    enlarge($('inspector-panel'));
  }

  const take = action(async files => {
    const xml = await Promise.all(files.map(isXML));
    if (xml.includes(true) && files.length > 1) throw new Error('Give one CAP alert, or one or more captures.');
    if (files.length) await (xml[0] ? fill(files[0]) : audit(files));
  });
  $('open').onclick = () => $('files').click();
  $('files').onchange = e => take([...e.target.files]).then(() => { e.target.value = ''; });
  for (const type of ['dragover', 'dragleave', 'drop']) {
    addEventListener(type, e => {
      if (!e.dataTransfer.types.includes('Files')) return;
      e.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') take([...e.dataTransfer.files]);
    });
  }
}
