// The longest stall of the event loop for the largest inputs, each in a fresh process so that first use counts.
// The devices are simulated in this process, and the client under test runs in a child. An argument selects cases.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { setTimeout: sleep } = require('node:timers/promises');
const markline = require('..');
const { closeOwned } = require('../test/support/hooks');
const { scriptedPrinter } = require('../test/support/scripted');

const {
  eposDevice,
  eposDisplay,
  eposPrint,
  pxmlControl,
  pxmlPrint,
  reapiFiles,
  reapiJob,
  reapiLabelContent,
} = markline;
const MiB = 2 ** 20;
const TARGET_MS = 50;
const ROUNDS = Number(process.env.ROUNDS ?? 3);
const host = '127.0.0.1';
const NAMESPACE = 'http://www.epson-pos.com/schemas/2011/03/epos-print';

/** Text in one piece, as it comes from a file or a socket. */
const text = (unit, bytes, start = '', end = '') =>
  Buffer.from(start + unit.repeat(Math.floor(bytes / Buffer.byteLength(unit))) + end).toString();
const list = (length, item) => Array.from({ length }, (_, at) => item(at));

/** A 16-megapixel file, made once for a run. */
function photo(type) {
  const file = path.join(process.env.PHOTOS, `photo.${type}`);
  if (!fs.existsSync(file)) {
    const picture = { width: 4000, height: 4000, data: Buffer.alloc(64e6, 255) };
    for (let at = 0; at < 64e6; at += 4) picture.data[at] = picture.data[at + 1] = (at >> 5) ** 2 % 251;
    const { PNG } = require('pngjs');
    fs.writeFileSync(
      file,
      type === 'png' ? PNG.sync.write(picture) : require('jpeg-js').encode(picture, 80).data,
    );
  }
  return fs.readFileSync(file);
}

const receipt = (make) => ['till', () => [eposPrint.print, { content: make() }]];
const label = (make) => ['printer', () => [pxmlPrint.print, { ...make(), sendOnly: true }]];
const upload = (make) => ['coder', () => [reapiFiles.write, { path: 'images/large.bin', data: make() }]];
const contents = (make) => ['coder', () => [reapiLabelContent.add, { entries: make() }]];

const CASES = {
  'receipt: 16-megapixel JPEG': receipt(() => photo('jpg')),
  'receipt: 16-megapixel PNG': receipt(() => photo('png')),
  'receipt: that JPEG as base64': receipt(() => [{ image: photo('jpg').toString('base64') }]),
  'receipt: 8 files of 30 MiB, refused': receipt(() => list(8, () => ({ image: Buffer.alloc(30 * MiB, 1) }))),
  'receipt: 3 MiB of text in a Buffer': receipt(() =>
    Buffer.from(text('Gr\xfcner Tee 2.50\n', 2.8 * MiB), 'latin1'),
  ),
  'receipt: 4 MiB of XML': receipt(() =>
    text(
      '<text>Green tea, loose 2.50&#10;</text>',
      3.9 * MiB,
      `<epos-print xmlns="${NAMESPACE}">`,
      '</epos-print>',
    ),
  ),
  'receipt: 20,000 rows': receipt(() => list(20_000, (at) => ({ row: [`Tea ${at}`, '2.50'] }))),
  'receipt: 20,000 rows of 16 cells': receipt(() =>
    list(20_000, () => ({ row: list(16, () => ({ text: 'a' })) })),
  ),
  'receipt: 60 rows': receipt(() => list(60, (at) => ({ row: [`Tea ${at}`, '2.50'] }))),
  'receipt: one QR code': receipt(() => [{ qr: 'https://example.com/803' }]),
  'receipt: 200 QR codes': receipt(() => list(200, (at) => ({ qr: `https://example.com/${at}` }))),
  'display: 3 MiB of text, refused': [
    'till',
    () => [eposDisplay.show, { content: text('Tea 2.50 ', 3 * MiB) }],
  ],
  'serial device: 3 MiB': ['till', () => [eposDevice.send, { data: Buffer.alloc(3 * MiB, 1) }]],
  'serial device: 15 MiB': ['till', () => [eposDevice.send, { data: Buffer.alloc(15 * MiB, 1) }]],
  'label: 32 MiB in a Buffer': label(() => ({
    data: Buffer.from(text('^XA^FO1,1^GB9,9^FS^XZ\n', 32 * MiB)),
  })),
  'label: 32 MiB of text': label(() => ({ data: text('^XA^CI28^FO1,1^FDGröße^FS^XZ\n', 32 * MiB) })),
  'label: template of 8 MiB': label(() => ({
    template: text('^XA^FO1,1^FD{{a}}^FS^XZ\n', 8 * MiB),
    data: { a: 'ü' },
  })),
  'label: value of 4 MiB': label(() => ({ template: '^XA^FD{{a}}^FS^XZ', data: { a: text('ü', 4 * MiB) } })),
  'flash file: 256 MiB': ['printer', () => [pxmlControl.download, { data: Buffer.alloc(256 * MiB, 1) }]],
  'FTP: list': ['coder', () => [reapiFiles.list, {}]],
  'FTP: write 120 MiB of text': upload(() => text('Größe\n', 120 * MiB)),
  'FTP: write 120 MiB': upload(() => Buffer.alloc(120 * MiB, 1)),
  'FTP: read 120 MiB': ['coder', () => [reapiFiles.read, { path: 'images/large.bin' }]],
  'label contents: 10,000 values': contents(() => [
    { object: 'serialno', values: list(10_000, (at) => `124-${at}`) },
  ]),
  'label contents: 90,000 values': contents(() => [
    { object: 'serialno', values: list(90_000, (at) => `124-${at}`) },
  ]),
  'label contents: a value of 30 MiB': contents(() => [
    { object: 'serialno', values: [text('x', 30 * MiB)] },
  ]),
  'printer file: read 20 MiB': ['scripted', () => [markline.pxmlStorage.read, { name: 'large.bin' }]],
  'SNMP: first reading': ['office', () => []],
};

const CLIENTS = {
  till: 'EposClient',
  printer: 'PxmlClient',
  scripted: 'PxmlClient',
  coder: 'ReapiClient',
  office: 'SnmpClient',
};

async function measure(name, addresses) {
  const [family, make] = CASES[name];
  const client = new markline[CLIENTS[family]]({ host, timeout: 60_000, ...addresses[family] });
  if (name.startsWith('label contents')) await client.run(reapiJob.load, { filename: 'serial_buffer.job' });
  const [action, input] = make();
  globalThis.gc();
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  await sleep(20);
  const start = performance.now();
  const outcome = await (action ? client.run(action, input) : markline.readCondition(client)).then(
    () => 'done',
    (error) => error.code ?? error.message,
  );
  const took = performance.now() - start;
  await sleep(20);
  delays.disable();
  await client.close();
  return { stall: delays.max / 1e6, took, outcome };
}

async function measureApart(name, addresses) {
  const child = fork(__filename, [name, JSON.stringify(addresses)], { execArgv: ['--expose-gc'] });
  const [[result]] = await Promise.all([once(child, 'message'), once(child, 'exit')]);
  return result;
}

async function main(selected) {
  process.env.PHOTOS = fs.mkdtempSync(path.join(os.tmpdir(), 'markline-'));
  const sink = net.createServer((socket) => socket.on('error', () => {}).resume()).listen(0, host);
  await once(sink, 'listening');
  const scripted = await scriptedPrinter(
    () =>
      `<storage type="flash"><file name="large.bin" size="${(20 * MiB).toString(16)}"><base64Data>${Buffer.alloc(20 * MiB).toString('base64')}</base64Data></file></storage>`,
  );
  const till = await new markline.EposSimulator().start();
  const printer = await new markline.PxmlSimulator({ labelMs: 0, bootMs: 20 }).start();
  const coder = await new markline.ReapiSimulator({ rate: 0 }).start();
  const office = await new markline.SnmpSimulator().start();
  // A port that takes data as fast as it comes is the hardest case for the sender's loop.
  const { port: fast } = sink.address();
  const addresses = {
    till: { port: till.port },
    printer: { port: printer.port, printPort: fast, downloadPort: printer.downloadPort },
    scripted: { port: scripted.port },
    coder: { port: coder.port, ftpPort: coder.ftpPort },
    office: { port: office.port },
  };
  console.log(`${os.cpus().length} × ${os.cpus()[0].model}, Node.js ${process.version}`);
  console.log(`${'Case'.padEnd(38)}Longest stall   Time  Outcome`);
  for (const name of Object.keys(CASES).filter((name) => selected.test(name))) {
    // Other programs' load only ever adds to a stall, so the best round is the truest.
    const rounds = [];
    while (rounds.length < ROUNDS) rounds.push(await measureApart(name, addresses));
    const [{ stall, took, outcome }] = rounds.sort((first, second) => first.stall - second.stall);
    const figures = `${stall.toFixed(0).padStart(10)} ms ${(took / 1000).toFixed(1).padStart(4)} s`;
    console.log(
      `${name.padEnd(38)}${figures}  ${outcome}${stall > TARGET_MS ? `, above ${TARGET_MS} ms` : ''}`,
    );
  }
  sink.close();
  await closeOwned();
  await Promise.all([till, printer, coder, office].map((simulator) => simulator.close()));
  fs.rmSync(process.env.PHOTOS, { recursive: true });
}

if (process.send)
  measure(process.argv[2], JSON.parse(process.argv[3])).then((result) =>
    process.send(result, () => process.disconnect()),
  );
else main(new RegExp(process.argv[2] ?? ''));
