export { Chart, type ChartProps, type Column, type Place } from "./Chart";
export { DutyChart } from "./DutyChart";
export { ScanChart } from "./ScanChart";
export { Schematic } from "./Schematic";
export { SpectrumChart } from "./SpectrumChart";
export { StatesChart } from "./StatesChart";
export { COLOURS, DASHES, type LegendItem } from "./series";
export { WaveformChart } from "./WaveformChart";
