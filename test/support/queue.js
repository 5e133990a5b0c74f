// A print queue with simulated printers.
const assert = require('node:assert/strict');
const path = require('node:path');
const { printJob, PrintQueue } = require('../..');
const { owned, temporaryFolder } = require('./hooks');
const { simulatedPrinter, simulatedTill, simulatedZebra } = require('./simulated');
const { Inbox } = require('./waiting');

const sqliteQueue = () => ({ file: path.join(temporaryFolder(), 'queue.sqlite') });
const zpl = (text) => `^XA^FO10,10^A0N,30^FD${text}^FS^XZ`;
const SERIAL = zpl('{{code}}');
const numbered = (count, prefix = 'L') => Array.from({ length: count }, (_, at) => `${prefix}${at + 1}`);

/** What a simulator has printed whole, by its first text. */
const textOf = ({ texts, text }) => text?.trim() ?? texts[0];

const START = { pxml: simulatedPrinter, zebra: simulatedZebra, epos: simulatedTill };

/** `printer` is what a queue takes. `out` holds the texts that have come out, and can be waited on. */
async function startPrinter(kind, simulatorOptions = {}, clientOptions = {}) {
  const { name = kind, ...rest } = clientOptions;
  const { simulator, connect, printer, till } = await START[kind](simulatorOptions, { name, ...rest });
  const out = new Inbox();
  simulator.onPrint = (print) => print.interrupted || print.voided || out.push(textOf(print));
  return {
    simulator,
    out,
    printer: { client: printer ?? till },
    another: () => ({ client: connect({ name, ...rest }) }),
    /** For the labels that begin from now on. */
    setLabelMs: (labelMs) => Object.assign(simulator.engine.parts ?? simulator.engine, { labelMs }),
    label: kind === 'epos' ? (text) => text : zpl,
  };
}

/** A queue with a method for each of its actions. Without `events: false` it is listened to. */
function openQueue({ events: wanted = [], ...options }) {
  const queue = owned(new PrintQueue(options));
  const [events, warnings, changes] = [new Inbox(), new Inbox(), new Inbox()];
  if (wanted) queue.subscribe({ events: wanted }, events.push);
  queue.on('warning', warnings.push);
  const methods = Object.entries(printJob).map(([name, action]) => [
    name,
    (...args) => queue.run(action, ...args),
  ]);
  const heard = async (topic, matches, nth) =>
    (await events.find((event) => event.topic === topic && matches(event.payload), nth)).payload;
  queue.on('change', () => {
    changes.items.length = 0;
    changes.push(queue.status);
  });
  return {
    ...Object.fromEntries(methods),
    ...{ queue, events, warnings, heard },
    /** Resolves to the job when it has ended. */
    ended: ({ id }, nth) => heard('job', (job) => job.id === id && job.labels.waiting === 0, nth),
    shows: (matches) => (matches(queue.status) ? queue.status : changes.find(matches)),
    close: () => queue.close(),
  };
}

function assertLabels(job, state, labels) {
  const none = { waiting: 0, printed: 0, failed: 0, unknown: 0, cancelled: 0 };
  assert.deepEqual({ state: job.state, ...job.labels }, { state, ...none, ...labels });
}

module.exports = { sqliteQueue, zpl, SERIAL, numbered, textOf, startPrinter, openQueue, assertLabels };
