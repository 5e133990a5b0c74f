import type { ProbeStep } from '../../family/probe';
import { formatAddress } from '../../link/socket';
import type { ReaderClient } from './client';
import { HANG_UP_MS } from './caller';

/** A reader answers no question that all makes share, and a trigger could reject a product. So it only listens. */
export const readerProbe: readonly ProbeStep<ReaderClient>[] = [
  {
    name: 'connection',
    run: async (client) => {
      const { connections } = client;
      const wasUp = client.state === 'connected';
      client.connect();
      const isSettled = (): boolean =>
        client.state === 'connected' || (client.state === 'disconnected' && !connections.listeningOn);
      await client.until(() => isSettled() || undefined, client.timeout + HANG_UP_MS);
      if (client.state !== 'connected') throw new Error(client.reason ?? 'no answer');
      if (connections.listeningOn)
        return {
          detail: `${connections.current?.address.host ?? 'a reader'} has connected to ${formatAddress(connections.listeningOn)}`,
        };
      if (!wasUp && (await client.until(() => client.state !== 'connected' || undefined, HANG_UP_MS)))
        throw new Error(
          'the port accepts the connection, and then closes it. Check whether another program is connected to the reader',
        );
      return { detail: 'the port accepts connections' };
    },
  },
  {
    name: 'results',
    run: ({ heardAt }) =>
      Promise.resolve(
        heardAt === undefined
          ? {
              detail: 'no frame has come yet, so nothing shows that this is a reader',
              remedy: 'Scan a product.',
            }
          : { detail: `its last frame came ${Math.round((Date.now() - heardAt) / 1000)} s ago` },
      ),
  },
];
