// The result of `view=survey`, as the Rust side gives it.

interface Sample {
  counts: Record<string, number>;
  richness: number;
  shannon: number | null;
  simpson: number | null;
  evenness: number | null;
}

interface Quadrat extends Sample {
  corner: [number, number];
  by_hand: boolean;
}

interface Site {
  name: string;
  treatment: number;
  side: number;
  quadrats: Quadrat[];
}

interface Survey {
  verdict: string;
  quadrat_side: number;
  treatments: { values: Record<string, number> }[];
  sites: Site[];
}
