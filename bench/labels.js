// `npm run bench:labels`: filling against Node-RED's template node, drawing, and how reading grows with the size.
const os = require('node:os');
const helper = require('node-red-node-test-helper');
const { countLabels, fillLabel, previewLabel } = require('..');
const { readLabelData } = require('../dist/src/devices/pxml/label-data');

const ROUNDS = 15;
const MESSAGES = 2000;
const MiB = 2 ** 20;

const list = (length, item) => Array.from({ length }, (_, at) => item(at));
const median = (numbers) => numbers.toSorted((first, second) => first - second)[numbers.length >> 1];
async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** 4 KB with 20 places: 17 texts, a Code 128, a QR code and a Data Matrix, among captions and boxes. */
function template(prefix) {
  const place = (at) => `{{${prefix}f${at}}}`;
  let zpl = `^XA^CI28^PW812^LL1218\n${list(17, (at) => `^FO300,${20 + 45 * at}^A0N,32,32^FD${place(at)}^FS\n`).join('')}`;
  zpl += `^FO40,820^BY2^BCN,100^FD${place(17)}^FS\n^FO40,980^BQN,2,5^FDQA,${place(18)}^FS\n`;
  zpl += `^FO500,980^BXN,8,200^FD${place(19)}^FS\n`;
  for (let at = 0; zpl.length < 4096; at++)
    zpl += `^FO20,${20 + 14 * at}^A0N,12,12^FDCaption number ${at}^FS^FO20,${32 + 14 * at}^GB250,1,1^FS\n`;
  return `${zpl}^XZ\n`;
}

/** Two of the texts have an umlaut. */
const valuesOf = (serial) =>
  Object.fromEntries(list(20, (at) => [`f${at}`, at < 2 ? `Müller ${serial}` : `Lot ${serial}-${at}`]));

async function filling() {
  helper.init(require.resolve('node-red'));
  await helper.load(require('@node-red/nodes/core/function/80-template.js'), [
    { id: 'core', type: 'template', template: template('payload.'), field: 'payload', syntax: 'mustache' },
  ]);
  // Its handler alone, without the runtime's routing.
  const node = helper.getNode('core');
  const handle = (payload) => new Promise((done) => node._inputCallback({ payload }, () => {}, done));
  const ours = template('');
  const contenders = {
    "Node-RED's template node": handle,
    fillLabel: (values) => fillLabel(ours, values),
    'With the checks and the count of a print node': (data) => readLabelData({ template: ours, data }, {}),
  };
  const times = Object.values(contenders).map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    const batch = list(MESSAGES, (at) => valuesOf(round * MESSAGES + at));
    for (const [at, fill] of Object.values(contenders).entries()) {
      const all = async () => {
        for (const values of batch) await fill(values);
      };
      times[at].push((1000 * (await timed(all))) / MESSAGES);
    }
  }
  await helper.unload();
  Object.keys(contenders).forEach((name, at) =>
    console.log(
      `${name}: ${median(times[at]).toFixed(0)} µs, ${(median(times[at]) / median(times[0])).toFixed(2)}×`,
    ),
  );
}

async function drawing() {
  const times = [];
  for (let serial = 0; serial < 100; serial++)
    times.push(await timed(() => previewLabel({ template: template(''), data: valuesOf(serial) })));
  console.log(
    `previewLabel: ${median(times).toFixed(0)} ms; the first, which starts its thread, ${times[0].toFixed(0)} ms`,
  );
}

async function growth() {
  const repeated =
    (unit, start = '', end = '') =>
    (size) =>
      start + unit.repeat(size / unit.length) + end;
  const form = '~CREATE;F\nALPHA\nAF1;9;2;4;0;0\nSTOP\nEND\n~EXECUTE;F\n';
  const shapes = {
    'many ZPL labels': repeated('^XA^FO1,1^FD{{v}}^FS^XZ\n'),
    'one ZPL label': repeated('^FO1,1^FD{{v}}^FS', '^XA', '^XZ'),
    'recalls of a stored format': repeated('^XA^XFF^FN1^FD{{v}}^FS^XZ', '^XA^DFF^FS^FO1,1^BCN^FN1^FS^XZ'),
    'bare prefixes': repeated('^~', '^XA', '^XZ'),
    'PGL pages': repeated('~AF1;*{{v}}*\n\f', form, '~NORMAL\n'),
  };
  for (const [name, make] of Object.entries(shapes)) {
    const best = async (size) => {
      const rounds = [];
      for (const v of 'abc') rounds.push(await timed(() => countLabels(fillLabel(make(size), { v }))));
      return Math.min(...rounds);
    };
    const [small, large] = [await best(0.4 * MiB), await best(4 * MiB)];
    console.log(
      `4 MiB against 0.4 MiB, ${name}: ${(large / small).toFixed(1)}× the time (${large.toFixed(0)} ms)`,
    );
  }
}

console.log(`${os.cpus().length} × ${os.cpus()[0].model}, Node.js ${process.version}`);
filling().then(drawing).then(growth);
