/** Serves tables through net-snmp's agent, on a socket that the simulator owns. */
import type { RemoteInfo, Socket } from 'node:dgram';
import { EventEmitter } from 'node:events';
import type { SnmpAccess } from '../tables/access';
import { loadSnmp } from '../tables/library';
import { MIB_2 } from '../tables/values';
import type { Table } from './objects';

/** The parts of the library's agent that are used. Its own types leave them open. */
interface LibraryAgent {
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

export async function createAgent(
  socket: Socket,
  access: SnmpAccess,
  uptime: () => number,
): Promise<SnmpAgent> {
  const { snmp, userOf } = await loadSnmp();
  const create: (options: object, callback: () => void) => LibraryAgent = snmp.createAgent;
  const port = Object.assign(new EventEmitter(), { bind: () => undefined, send: socket.send.bind(socket) });
  const agent = create({ dgramModule: { createSocket: () => port } }, () => undefined);
  if (access.version === '3') agent.getAuthorizer().addUser(userOf(access));
  else agent.getAuthorizer().addCommunity(access.community);
  const mib = agent.getMib();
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
