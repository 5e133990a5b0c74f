import { listNames } from '../../actions/suggest';
import { quote } from '../../errors';
import type { Channel } from '../../link/protocol';
import { encodeVersionSelect, type ReapiMessage } from './messages';
import { highestCommonVersion, VERSIONS } from './tables/versions';

const CHOOSE_REA_PI = Buffer.from('\x02REA-PI\x03\n');

/** Strictly alternating: each step is written only after the device's last one has arrived whole. */
export async function shakeHands(channel: Channel<ReapiMessage>): Promise<string> {
  const step = (bytes?: Buffer): Promise<ReapiMessage> =>
    channel.exchange({ bytes, preparatory: true, accept: (message) => ({ result: message }) });

  const greeting = await step();
  if (greeting.kind !== 'greeting' || !greeting.line.includes('REA-PI')) {
    const line = greeting.kind === 'greeting' ? greeting.line : '';
    throw new Error(`the device does not offer REA-PI; it greets with ${quote(line)}. Check the port number`);
  }

  const welcome = await step(CHOOSE_REA_PI);
  if (welcome.kind !== 'Welcome') throw new Error('the device sent no Welcome. Check the port number');
  const version = highestCommonVersion(welcome.versions);
  if (version === undefined) {
    throw new Error(
      `there is no common REA-PI version: the device offers ${listNames(welcome.versions)}, and Markline ` +
        `knows ${VERSIONS.join(', ')}. Update Markline or the firmware`,
    );
  }

  const selection = await step(encodeVersionSelect(version));
  if (selection.kind !== 'VersionSelection' || selection.versions[0] !== version) {
    throw new Error(
      `the device did not confirm REA-PI version ${version}. Restart it, and check its firmware`,
    );
  }
  return version;
}
