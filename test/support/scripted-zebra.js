// A Zebra printer made of literal replies in the shapes that real ones were seen to give.
const { ZebraClient } = require('../..');
const { owned } = require('./hooks');
const { serve } = require('./scripted');
const { Inbox } = require('./waiting');

const frames = (...lines) => lines.map((line) => `\x02${line}\x03\r\n`).join('');
const pad = (count, length) => String(count).padStart(length, '0');
const hostStatus = ({ paperOut = 0, paused = 0, queued = 0, full = 0, partial = 0, waiting = 0, left = 0 }) =>
  frames(
    `030,${paperOut},${paused},0612,${pad(queued, 3)},${full},0,${partial},000,0,0,0`,
    `000,0,0,0,0,1,6,${waiting},${pad(left, 8)},1,000`,
    '4711,0',
  );
const errorStatus = (errors = '0 00000000 00000000', warnings = '0 00000000 00000000') =>
  `\x02\r\n\r\nPRINTER STATUS  \r\n   ERRORS:  ${errors}  \r\n   WARNINGS:  ${warnings}  \r\n\x03`;
const directory = (...files) =>
  `\x02\r\n- DIR E:*.* \r\n${files.map((name) => `* ${name}   5  \r\n`).join('')}\r\n-  32346624 bytes free E: ONBOARD FLASH \r\n\x03`;
const uptime = (seconds) =>
  `00 days 00 hours ${pad(Math.floor(seconds / 60), 2)} mins ${pad(seconds % 60, 2)} secs`;

/**
 * `printer.state` is what it tells. `script` sees each line first, and returns the reply, or null for none. `onJob`
 * sees each line with a field in it.
 */
async function scriptedZebra({ script = () => undefined, onJob = () => {}, ...initial } = {}) {
  const bootedAt = Date.now() - 2475_000;
  const state = { count: 500, valid: 10, voided: 1, files: [], ...initial };
  const [lines, jobs, endings] = [new Inbox(), new Inbox(), new Inbox()];
  const answer = (line) => {
    const variables = {
      'odometer.total_label_count': state.count,
      'odometer.rfid.valid_resettable': state.valid,
      'odometer.rfid.void_resettable': state.voided,
      'device.uptime': state.uptime ?? uptime(Math.floor((Date.now() - bootedAt) / 1000)),
      ...state.variables,
    };
    const name = /^! U1 getvar "(.*)"$/.exec(line)?.[1];
    if (name) return `"${variables[name] ?? '?'}"`;
    if (line.includes('^HW')) return directory(...state.files);
    return {
      '~HS': hostStatus(state),
      '~HQES': errorStatus(state.errors),
      '~HI': frames('ZD421-300dpi,V93.21.38Z,12,8176KB'),
    }[line];
  };
  const server = await serve((socket) => {
    let unread = '';
    socket.on('end', () => endings.push('FIN')).on('error', () => endings.push('reset'));
    socket.on('data', (chunk) => {
      const whole = (unread + chunk.toString('latin1')).split('\r\n');
      unread = whole.pop();
      for (const line of whole) {
        lines.push(line);
        if (/\^(FD|XF)/.test(line)) {
          jobs.push(line);
          onJob(state, socket);
        }
        const scripted = script(line, state, socket);
        const reply = scripted === undefined ? answer(line) : scripted;
        if (reply && socket.writable) socket.write(reply, 'latin1');
      }
    });
  });
  const client = (options) =>
    owned(new ZebraClient({ host: '127.0.0.1', port: server.port, timeout: 800, ...options }));
  return Object.assign(server, { state, lines, jobs, endings, client });
}

module.exports = { scriptedZebra, frames, hostStatus, errorStatus, directory, uptime };
