//! The proof obligations of a witness circuit, as Certifaiger's README states them, in a SAT solver.

use batsat::{BasicSolver, Lit, SolverInterface, lbool};

/// Binary AIGER with at most one justice property, in its own literals.
#[derive(Clone)]
pub struct Aig {
    inputs: usize,
    /// The next value and the reset value.
    latches: Vec<[usize; 2]>,
    pub bad: Vec<usize>,
    constraints: Vec<usize>,
    /// The literals of the justice property, and then the fairness constraints.
    pub justice: Vec<usize>,
    gates: Vec<[usize; 2]>,
    interventions: Vec<[usize; 2]>,
}

impl Aig {
    pub fn parse(mut bytes: &[u8]) -> Self {
        let pair = |line: &str| {
            let mut numbers = line.split(' ').map(|word| word.parse().unwrap());
            [numbers.next().unwrap(), numbers.next().unwrap_or(0)]
        };
        let mut line = || {
            let (line, rest) = bytes.split_at(bytes.iter().position(|&b| b == b'\n').unwrap());
            bytes = &rest[1..];
            str::from_utf8(line).unwrap()
        };
        let header = Vec::from_iter(line().split(' ').skip(2).map(|n| n.parse::<usize>().unwrap()));
        let [inputs, latches, 0, gates, bad, constraints, live @ ..=1, fairness] = header[..]
        else {
            panic!("{header:?}")
        };
        let latches = Vec::from_iter((0..latches).map(|_| pair(line())));
        let mut column = |count| Vec::from_iter((0..count).map(|_| pair(line())[0]));
        let (bad, constraints, size) = (column(bad), column(constraints), column(live).pop());
        let justice = column(size.unwrap_or(0) + fairness);
        let mut delta = || {
            let (digits, rest) = bytes.split_at(1 + bytes.iter().position(|&b| b < 128).unwrap());
            bytes = rest;
            digits.iter().rev().fold(0, |value, &digit| value << 7 | usize::from(digit & 127))
        };
        let gates = Vec::from_iter((1 + inputs + latches.len()..).take(gates).map(|node| {
            let first = 2 * node - delta();
            [first, first - delta()]
        }));
        let comment = String::from_utf8_lossy(bytes);
        let pairs = comment.lines().skip_while(|line| !line.starts_with("INTERVENTION ")).skip(1);
        Self {
            inputs,
            latches,
            bad,
            constraints,
            justice,
            gates,
            interventions: pairs.map(pair).collect(),
        }
    }
}

struct Logic {
    solver: BasicSolver,
    truth: Lit,
}

/// The value of each node in one step.
struct Step(Vec<Lit>);

impl Step {
    fn of(&self, literals: impl IntoIterator<Item = usize>) -> Vec<Lit> {
        literals.into_iter().map(|literal| self.0[literal / 2] ^ (literal % 2 == 1)).collect()
    }
}

impl Logic {
    fn fresh(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| Lit::new(self.solver.new_var_default(), true)).collect()
    }

    fn all(&mut self, operands: &[Lit]) -> Lit {
        let all = self.fresh(1)[0];
        operands.iter().for_each(|&one| _ = self.solver.add_clause_reuse(&mut vec![!all, one]));
        self.solver.add_clause_reuse(&mut operands.iter().map(|&one| !one).chain([all]).collect());
        all
    }

    fn pairwise(&mut self, given: &[Lit], claimed: &[Lit]) -> Lit {
        assert_eq!(given.len(), claimed.len());
        let each = Vec::from_iter(given.iter().zip(claimed).map(|(&a, &b)| !self.all(&[a, !b])));
        self.all(&each)
    }

    fn same(&mut self, left: &[Lit], right: &[Lit]) -> Lit {
        let both = [self.pairwise(left, right), self.pairwise(right, left)];
        self.all(&both)
    }

    fn step(&mut self, aig: &Aig, inputs: &[Lit], latches: &[Lit]) -> Step {
        let mut step =
            Step([&[!self.truth], &inputs[..aig.inputs], &latches[..aig.latches.len()]].concat());
        for &gate in &aig.gates {
            let value = self.all(&step.of(gate));
            step.0.push(value);
        }
        step
    }
}

/// The names of the obligations that fail.
pub fn failures(model: &Aig, witness: &Aig) -> Vec<&'static str> {
    let mut solver = BasicSolver::default();
    let truth = Lit::new(solver.new_var_default(), true);
    solver.add_clause_reuse(&mut vec![truth]);
    let (logic, times @ [s, t, u]) = (&mut Logic { solver, truth }, [0, 1, 2]);
    let inputs = times.map(|_| logic.fresh(witness.inputs));
    let state = times.map(|_| logic.fresh(witness.latches.len()));
    let [m, w] = [model, witness].map(|aig| times.map(|i| logic.step(aig, &inputs[i], &state[i])));
    let [c_m, c_w] = [(model, &m), (witness, &w)]
        .map(|(aig, steps)| times.map(|i| logic.all(&steps[i].of(aig.constraints.clone()))));
    let safe = times.map(|i| logic.all(&w[i].of(witness.bad.iter().map(|bad| bad ^ 1))));
    let [fine_s, fine_t, fine_u] = times.map(|i| logic.all(&[c_w[i], safe[i]]));
    let shared = model.latches.len();
    let [reset_m, reset_shared, reset_w] =
        [(model, &m, shared), (witness, &w, shared), (witness, &w, usize::MAX)].map(
            |(aig, steps, count)| {
                let resets = steps[s].of(aig.latches.iter().take(count).map(|latch| latch[1]));
                logic.same(&state[s][..resets.len()], &resets)
            },
        );
    let steps = [
        (model, &m[s], t, shared),
        (witness, &w[s], t, shared),
        (witness, &w[s], t, usize::MAX),
        (witness, &w[t], u, usize::MAX),
    ];
    let [st_m, st_shared, st, tu] = steps.map(|(aig, step, to, count)| {
        let nexts = step.of(aig.latches.iter().take(count).map(|latch| latch[0]));
        logic.same(&state[to][..nexts.len()], &nexts)
    });
    let safe_m = logic.all(&m[s].of(model.bad.iter().map(|bad| bad ^ 1)));
    let unmet = [[s, t], [t, u], [s, u], [t, s]].map(|[here, there]| {
        let mut tied = inputs[here].clone();
        for &[own, other] in &witness.interventions {
            tied[other / 2 - 1] = w[there].of([own ^ (other % 2)])[0];
        }
        logic.step(witness, &tied, &state[here]).of(witness.justice.iter().map(|fair| fair ^ 1))
    });
    let [q_st, q_tu, q_su, q_ts] =
        unmet.each_ref().map(|own| !logic.all(&Vec::from_iter(own.iter().map(|&one| !one))));
    let simulated = logic.pairwise(
        &unmet[0][..model.justice.len()],
        &m[s].of(model.justice.iter().map(|fair| fair ^ 1)),
    );
    let stable = logic.pairwise(&unmet[0], &unmet[1]);
    let obligations: [(_, &[Lit], &[Lit]); 9] = [
        ("reset", &[reset_m, c_m[s]], &[reset_shared, c_w[s]]),
        ("transition", &[st_m, c_m[s], c_m[t], c_w[s]], &[st_shared, c_w[t]]),
        ("safety", &[c_m[s], fine_s], &[safe_m]),
        ("liveness", &[c_m[s], c_m[t], fine_s, fine_t, st], &[simulated]),
        ("base", &[reset_w, c_w[s]], &[safe[s]]),
        ("inductive", &[st, fine_s, c_w[t]], &[safe[t]]),
        ("decrease", &[fine_s, fine_t, st], &[q_ts]),
        ("closure", &[fine_s, fine_t, fine_u, st, q_su], &[q_tu]),
        ("consistent", &[fine_s, fine_t, fine_u, st, tu, q_st, q_tu], &[stable]),
    ];
    // The last three are about fairness.
    let asked = if model.justice.is_empty() { 6 } else { 9 };
    let fails = obligations.into_iter().take(asked).filter(|(_, given, claimed)| {
        let broken = !logic.all(claimed);
        logic.solver.solve_limited(&[given, &[broken][..]].concat()) != lbool::FALSE
    });
    fails.map(|obligation| obligation.0).collect()
}

#[track_caller]
pub fn assert_proves(certificate: &elco::Certificate, context: &str) {
    let [model, witness] = [certificate.model(), certificate.witness()].map(Aig::parse);
    assert_eq!(failures(&model, &witness), [""; 0], "{context}");
}
