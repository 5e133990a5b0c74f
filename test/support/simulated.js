const {
  SnmpClient,
  SnmpSimulator,
  EposClient,
  EposSimulator,
  PxmlClient,
  PxmlSimulator,
  ReaderClient,
  ReaderSimulator,
  ReapiClient,
  ReapiSimulator,
  ZebraClient,
  ZebraSimulator,
} = require('../..');
const { owned } = require('./hooks');

async function simulatedPrinter(simulatorOptions, clientOptions) {
  const simulator = owned(await new PxmlSimulator({ labelMs: 0, bootMs: 20, ...simulatorOptions }).start());
  const { host, port, printPort, downloadPort } = simulator;
  const connect = (options) => owned(new PxmlClient({ host, port, printPort, downloadPort, ...options }));
  return { simulator, connect, printer: connect(clientOptions) };
}

async function simulatedCoder(simulatorOptions, clientOptions) {
  const simulator = owned(await new ReapiSimulator({ rate: 0, ...simulatorOptions }).start());
  const connect = (options) =>
    owned(
      new ReapiClient({ host: '127.0.0.1', port: simulator.port, ftpPort: simulator.ftpPort, ...options }),
    );
  return { simulator, connect, coder: connect(clientOptions) };
}

async function simulatedTill(simulatorOptions = {}, clientOptions) {
  const simulator = owned(await new EposSimulator(simulatorOptions).start());
  const { host, port, tls } = simulator;
  const { transport, paperWidth } = simulatorOptions;
  const connect = (options) => owned(new EposClient({ host, port, tls, transport, paperWidth, ...options }));
  return { simulator, connect, till: connect(clientOptions) };
}

async function simulatedOffice(access, clientOptions) {
  const simulator = owned(await new SnmpSimulator(access).start());
  const connect = (options) =>
    owned(new SnmpClient({ host: '127.0.0.1', port: simulator.port, ...access, ...options }));
  return { simulator, connect, office: connect(clientOptions) };
}

async function simulatedZebra(simulatorOptions = {}, clientOptions) {
  const simulator = owned(await new ZebraSimulator({ labelMs: 0, ...simulatorOptions }).start());
  const { host, port, tls } = simulator;
  const { transport } = simulatorOptions;
  const connect = (options) => owned(new ZebraClient({ host, port, tls, transport, ...options }));
  return { simulator, connect, printer: connect(clientOptions) };
}

/** `format` goes to both sides. */
async function simulatedReader({ switches, random, ...format } = {}, clientOptions) {
  const simulator = owned(await new ReaderSimulator({ ...format, switches, random }).start());
  const { host, port } = simulator;
  const connect = (options) => owned(new ReaderClient({ host, port, ...format, ...options }));
  return { simulator, connect, reader: connect(clientOptions) };
}

module.exports = {
  simulatedReader,
  simulatedZebra,
  simulatedOffice,
  simulatedTill,
  simulatedPrinter,
  simulatedCoder,
};
