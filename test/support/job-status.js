// PXML job status in the manuals' shapes, and a scripted printer with a print port.
const { scriptedPrinter, serve } = require('./scripted');
const { Inbox } = require('./waiting');

const job = (type, detail) => `<status>\n<job type="${type}">\n${detail}\n</job>\n</status>`;
const properties = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<property name="${name}" value="${value}"/>`)
    .join('\n');
const jobStart = (id) => job('jobStart', `<jobDetail id="${id}"/>`);
const jobEnd = (id, failed) => job('jobEnd', `<jobDetail id="${id}"${failed ? ' failure="1"' : ''}/>`);
const label = (failure = 0, type = 'label') => job(type, `<labelDetail failure="${failure}"/>`);
const rfid = (values, failure = false, version = 2) =>
  job(
    'rfid',
    `<rfidTagDetail version="${version}" failure="${failure}">${properties(values)}</rfidTagDetail>`,
  );
const tag = (data, failure = false, retries = '00') =>
  rfid({ chain: 'single', operation: 'write', fieldType: 'EPC', retries, data }, failure);
const odv = (data, values, failure = 'false', [open, close] = ['odvCodeDetail', 'verfCodeDetail']) =>
  job('ODV', `<${open} version="1" failure="${failure}">\n${data}\n${properties(values)}\n</${close}>`);
const ascii = (text) => `<data type = "ascii" size="${text.length}"><ascii>${text}</ascii></data>`;
const engine = (state) => `<status><engine state="${state}"/></status>`;
const fault = (alert, group) => `<status><fault alert="${alert}" group="${group}"/></status>`;

function answerState({ body }) {
  if (body.includes('<get type="engine"')) return engine('idle');
  return body.includes('<get type="fault"') ? fault('0000', '0000') : undefined;
}

/** `onJob` gets the job's number and data once all of it is there, and returns the messages to send. */
async function printingPrinter(onJob = () => [], script = () => undefined) {
  const printer = await scriptedPrinter((request) => script(request) ?? answerState(request));
  const jobs = new Inbox();
  const printPort = await serve((socket) => {
    const chunks = [];
    const requestsBefore = printer.requests.items.map(({ body }) => body);
    socket.on('data', (chunk) => chunks.push(chunk));
    socket.on('end', () => {
      const data = Buffer.concat(chunks);
      const id = /PRINTJOB-START;(\d+)/.exec(data)?.[1];
      jobs.push({ id, data, requestsBefore });
      onJob(id, data).forEach(printer.send);
    });
  });
  const { client } = printer;
  return Object.assign(printer, {
    jobs,
    printPort,
    client: (options) => client({ printPort: printPort.port, ...options }),
  });
}

module.exports = {
  job,
  properties,
  jobStart,
  jobEnd,
  label,
  rfid,
  tag,
  odv,
  ascii,
  engine,
  fault,
  answerState,
  printingPrinter,
};
