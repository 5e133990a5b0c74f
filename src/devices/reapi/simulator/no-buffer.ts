import { leaf, type XmlChildren } from '../../../xml';

export const NO_BUFFER_MODE = { reject: 0, waitInfinite: 1, withSensorOffset: 3, withBothOffsets: 4 };
export const REJECT_MODE = { stopJob: 0, waitForConfirmation: 1, ignore: 2 };

/** The simulated installation, in mm. */
const SENSOR_OFFSET = 40;
const LABEL_OFFSET = 10;

/** What happens to a product whose content is not ready. It survives a power cut. */
export class NoBufferSettings {
  mode = NO_BUFFER_MODE.reject;
  /** In mm. */
  offset = 50;
  rejectMode = REJECT_MODE.ignore;

  /** How far the product may travel while it waits, in mm. */
  get tolerance(): number {
    const { mode, offset } = this;
    if (mode === NO_BUFFER_MODE.waitInfinite) return Infinity;
    const sensor = mode >= NO_BUFFER_MODE.withSensorOffset ? SENSOR_OFFSET : 0;
    return offset + sensor + (mode === NO_BUFFER_MODE.withBothOffsets ? LABEL_OFFSET : 0);
  }

  get elements(): XmlChildren {
    return [
      leaf('NoBufferMode', this.mode),
      leaf('NoBufferOffset', this.offset.toFixed(4)),
      leaf('PrintRejectMode', this.rejectMode),
    ];
  }
}
