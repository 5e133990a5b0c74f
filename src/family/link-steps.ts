import { MAIN_PORT } from '../link/wire';
import type { Client } from '../link/client';
import type { ProbeStep } from './probe';

/** Waits for the end of the attempt under way, or with `untilOpen` only for its socket. The link times it. */
function attempt(client: Client, untilOpen: boolean): Promise<void> {
  return new Promise((resolve, reject) => {
    const finish = (error?: Error): void => {
      client.off('state', look);
      untap();
      if (error) reject(error);
      else resolve();
    };
    const look = (): void => {
      if (client.state === 'connected') finish();
      else if (client.state === 'disconnected' || client.state === 'closed')
        finish(new Error(client.reason ?? 'the connection was closed'));
    };
    const untap = client.wire.tap(({ port, event }) => {
      if (untilOpen && port === MAIN_PORT && event === 'open') finish();
    });
    client.on('state', look);
    client.connect();
    look();
  });
}

/** The first two steps of every probe over a kept connection. A live connection passes them at once. */
export function linkSteps(protocol: string): ProbeStep<Client>[] {
  return [
    {
      name: 'connection',
      run: async (client) => {
        await attempt(client, true);
        return { detail: 'the port accepts connections' };
      },
    },
    {
      name: 'protocol',
      run: async (client) => {
        await attempt(client, false);
        return { detail: `the device speaks ${protocol}` };
      },
    },
  ];
}
