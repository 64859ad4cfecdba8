//! Ties the complement in a file's comments to the gates above it, which a tool may change while it keeps the comments.

use crate::circuit::{Signal, System};

/// A hash of the logic of `circuit` with these `justice` signals. It is part of the format.
/// The numbers and the order of the gates do not matter to it, and those of the inputs and latches do.
pub fn fingerprint(circuit: &System, justice: &[Signal]) -> u64 {
    let mix = |a: u64, b: u64| {
        let sum = (a.rotate_left(23) ^ b).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        sum ^ sum >> 29
    };
    let mut hashes = vec![0; circuit.gates.len()];
    let leaves = circuit.inputs().chain(circuit.latches.iter().map(|latch| latch.signal));
    leaves.zip(1..).for_each(|(leaf, position)| hashes[leaf.node()] = mix(position, 0));
    let of = |hashes: &[u64], own: Signal| mix(hashes[own.node()], own.is_inverted().into());
    for (node, gate) in circuit.gates.iter().enumerate() {
        if let Some([a, b]) = gate.map(|(a, b)| [of(&hashes, a), of(&hashes, b)]) {
            hashes[node] = mix(a.min(b), a.max(b));
        }
    }
    let latches = circuit
        .latches
        .iter()
        .map(|latch| mix(of(&hashes, latch.next), latch.reset.value().map_or(2, u64::from)));
    let signals = circuit.constraints.iter().chain(justice).map(|&own| of(&hashes, own));
    latches.chain(signals).fold(circuit.constraints.len() as u64, mix)
}
