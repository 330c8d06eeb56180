// The gallery, the ledger and the lessons, as the Rust side gives them.

interface Finding {
  label: string;
  expected: string;
  computed: string;
  holds: boolean;
  readable: boolean;
  bounded?: boolean;
  premise: boolean;
  example: string;
  link: string;
}

interface Ruling {
  status: string;
  difference?: string | null;
  findings: Finding[];
  reason: string;
  asides: Finding[];
  note: string;
}

interface Claim {
  paper: string;
  source: string;
  text: string;
  links: string[];
  slow: boolean;
}

interface Lesson {
  id: string;
  title: string;
  aim: string;
  minutes: string;
  is_listed: boolean;
  steps: { title: string; links: string[]; text: string; question: string; choices: string[]; explanation: string }[];
}

interface Library {
  papers: Paper[];
  gallery: { paper: string; title: string; caption: string; panels: { title: string; link: string }[] }[];
  ledger: Claim[];
  lessons: Lesson[];
  glossary: [string, string][];
  template: string;
  templates?: { name: string; text: string }[];
}
