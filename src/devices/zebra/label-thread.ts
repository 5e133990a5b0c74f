import { serveLabels } from '../../printing/thread';
import { readLabelData } from './label-data';

serveLabels(readLabelData);
