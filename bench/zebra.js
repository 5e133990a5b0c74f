// `npm run bench:zebra`: what polling adds to a job's confirmation, and what idle printers cost.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const net = require('node:net');
const { setTimeout: delay } = require('node:timers/promises');
const { ZebraClient, zebraPrint, ZebraSimulator } = require('..');

const JOBS = 60;
const PRINTERS = 200;
const HEARTBEAT_MS = 5000;
const IDLE_MS = 30_000;

/** One clock for both processes. */
const now = () => Number(process.hrtime.bigint()) / 1e6;

async function simulate({ count, options }) {
  const simulators = await Promise.all(
    Array.from({ length: count }, () => new ZebraSimulator(options).start()),
  );
  for (const simulator of simulators) simulator.onPrint = () => process.send(now());
  process.send(simulators.map(({ port }) => port));
}

async function withPrinters(count, options, work) {
  const child = fork(__filename, [JSON.stringify({ count, options })]);
  const [ports] = await once(child, 'message');
  return work(ports, child).finally(() => child.kill());
}

/** From the end of a job's last label to its result. */
function confirmation(answerMs) {
  return withPrinters(1, { labelMs: 83, switches: { answerMs } }, async ([port], child) => {
    const client = new ZebraClient({ host: '127.0.0.1', port });
    const delays = [];
    let printedAt;
    child.on('message', (time) => (printedAt = time));
    for (let job = 0; job < JOBS; job++) {
      await client.run(zebraPrint.print, { data: `^XA^FO9,9^FDx^FS^PQ${1 + (job % 6)}^XZ` });
      delays.push(now() - printedAt);
    }
    await client.close();
    delays.sort((first, second) => first - second);
    console.log(
      `Answers after ${answerMs} ms: confirmed ${delays[JOBS / 2].toFixed(0)} ms after the last label, ${delays.at(-1).toFixed(0)} at most`,
    );
  });
}

/** `watch` keeps a printer asked, and returns what stops that. */
async function shareOfCore(ports, watch) {
  const stops = [];
  for (const port of ports) {
    stops.push(watch(port));
    await delay(HEARTBEAT_MS / PRINTERS);
  }
  await delay(2 * HEARTBEAT_MS);
  const before = process.cpuUsage();
  await delay(IDLE_MS);
  const { user, system } = process.cpuUsage(before);
  await Promise.all(stops.map((stop) => stop()));
  return (user + system) / 10 / IDLE_MS;
}

function watchByClient(port) {
  const client = new ZebraClient({ host: '127.0.0.1', port });
  client.connect();
  return () => {
    if (client.state !== 'connected') throw new Error(client.reason);
    return client.close();
  };
}

function watchBySocket(port) {
  const timer = setInterval(() => {
    const socket = net.connect(port, '127.0.0.1', () => socket.write('~HS'));
    socket.on('data', () => socket.end()).on('error', () => socket.destroy());
  }, HEARTBEAT_MS);
  return () => clearInterval(timer);
}

async function measure() {
  for (const answerMs of [0, 30]) await confirmation(answerMs);
  await withPrinters(PRINTERS, {}, async (ports) => {
    const [own, bare] = [await shareOfCore(ports, watchByClient), await shareOfCore(ports, watchBySocket)];
    console.log(
      `${PRINTERS} idle printers: ${own.toFixed(2)} % of a core, ${(own / bare).toFixed(1)}× a bare socket to each every 5 s`,
    );
  });
}

void (process.send ? simulate(JSON.parse(process.argv[2])) : measure());
