/** Serves tables through net-snmp's agent, on a socket that the simulator owns. */
import type { RemoteInfo, Socket } from 'node:dgram';
import { EventEmitter } from 'node:events';
import type { SnmpAccess } from '../tables/access';
import { loadSnmp } from '../tables/library';
import { MIB_2 } from '../tables/values';
import { ALERT_TABLE, MODEL, STATUS_TABLES, type Table } from './objects';
import type { Behaviour } from './switches';

interface Pdu {
  type: number;
  varbinds: { oid: string }[];
  errorStatus?: number;
  errorIndex?: number;
}

interface Request {
  version: number;
  pdu: Pdu;
}

/** The parts of the library's agent that are used. Its own types leave them open. */
interface LibraryAgent {
  sendResponse(socket: unknown, from: RemoteInfo, request: Request, response: Pdu): void;
  getAuthorizer(): { addCommunity(community: string): void; addUser(user: object): void };
  getMib(): {
    registerProvider(provider: object): void;
    unregisterProvider(name: string): void;
    addTableRow(name: string, row: unknown[]): void;
    deleteTableRow(name: string, index: readonly number[]): void;
    setScalarValue(name: string, value: unknown): void;
  };
}

export interface SnmpAgent {
  receive(datagram: Buffer, from: RemoteInfo): void;
  show(tables: readonly Table[]): void;
}

const [INTEGER, OCTET_STRING, TIME_TICKS] = [2, 4, 67];
const [SCALAR, TABLE] = [1, 2];
const [NOT_ACCESSIBLE, READ_ONLY] = [0, 2];
/** Columns that no table here has, for the indexes. */
const FIRST_INDEX_COLUMN = 98;
const GET_BULK = 165;
const [GENERAL_ERROR, AUTHORIZATION_ERROR] = [5, 16];

function refusalOf({ varbinds }: Pdu, { refuse }: Behaviour): number | undefined {
  if (refuse === 'account') return AUTHORIZATION_ERROR;
  const entries = { nothing: [], alerts: [ALERT_TABLE], status: STATUS_TABLES }[refuse];
  const isRefused = varbinds.some(({ oid }) => entries.some((entry) => oid.startsWith(`${MIB_2}.${entry}.`)));
  return isRefused ? GENERAL_ERROR : undefined;
}

/** Steps in where the library has its answer ready, since version 3 hides the request until then. */
function misbehave(agent: LibraryAgent, behaviour: () => Behaviour): void {
  const send = agent.sendResponse.bind(agent);
  let answers = 0;
  agent.sendResponse = (socket, from, request, response) => {
    const { onlyVersion1, ignoreBulk, loseEvery } = behaviour();
    if ((onlyVersion1 && request.version !== 0) || (ignoreBulk && request.pdu.type === GET_BULK)) return;
    if (loseEvery > 0 && ++answers % loseEvery === 0) return;
    const errorStatus = refusalOf(response, behaviour());
    if (errorStatus) Object.assign(response, { errorStatus, errorIndex: 1, varbinds: request.pdu.varbinds });
    send(socket, from, request, response);
  };
}

export async function createAgent(
  socket: Socket,
  access: SnmpAccess,
  uptime: () => number,
  behaviour: () => Behaviour,
): Promise<SnmpAgent> {
  const { snmp, userOf } = await loadSnmp();
  const create: (options: object, callback: () => void) => LibraryAgent = snmp.createAgent;
  const port = Object.assign(new EventEmitter(), { bind: () => undefined, send: socket.send.bind(socket) });
  const agent = create({ dgramModule: { createSocket: () => port } }, () => undefined);
  if (access.version === '3') agent.getAuthorizer().addUser(userOf(access));
  else agent.getAuthorizer().addCommunity(access.community);
  misbehave(agent, behaviour);
  const mib = agent.getMib();
  mib.registerProvider({
    name: 'model',
    type: SCALAR,
    oid: `${MIB_2}.1.1`,
    scalarType: OCTET_STRING,
    maxAccess: READ_ONLY,
  });
  mib.setScalarValue('model', MODEL);
  mib.registerProvider({
    name: 'uptime',
    type: SCALAR,
    oid: `${MIB_2}.1.3`,
    scalarType: TIME_TICKS,
    maxAccess: READ_ONLY,
  });
  let shown: readonly Table[] = [];
  return {
    receive(datagram, from) {
      mib.setScalarValue('uptime', uptime());
      port.emit('message', datagram, from);
    },
    show(tables) {
      for (const { entry, rows } of shown) {
        for (const [index] of rows) mib.deleteTableRow(entry, index);
        mib.unregisterProvider(entry);
      }
      shown = tables;
      for (const { entry, rows } of tables) {
        const [[index, cells] = [[], {}]] = rows;
        const indexes = index.map((_, at) => ({
          number: FIRST_INDEX_COLUMN + at,
          name: `index${at}`,
          type: INTEGER,
          maxAccess: NOT_ACCESSIBLE,
        }));
        const columns = Object.entries(cells).map(([number, value]) => ({
          number: Number(number),
          name: `column${number}`,
          type: typeof value === 'number' ? INTEGER : OCTET_STRING,
          maxAccess: READ_ONLY,
        }));
        const tableIndex = indexes.map(({ name }) => ({ columnName: name }));
        mib.registerProvider({
          name: entry,
          type: TABLE,
          oid: `${MIB_2}.${entry}`,
          maxAccess: NOT_ACCESSIBLE,
          tableColumns: [...columns, ...indexes],
          tableIndex,
        });
        for (const [rowIndex, values] of rows)
          mib.addTableRow(entry, [...Object.values(values), ...rowIndex]);
      }
    },
  };
}
