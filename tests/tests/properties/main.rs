//! Seeded properties of every generated type. `BLUELIGHT_SEED` tries another seed.

mod descriptions;
mod grown;
mod growth;
mod kinds;
mod modifiers;
mod nothing_unread;
mod page;
mod reads_back;
mod reflection;
mod stock;

fn dice() -> fastrand::Rng {
    let seed = std::env::var("BLUELIGHT_SEED").map_or(1, |seed| seed.parse().expect("the seed is a number"));
    fastrand::Rng::with_seed(seed)
}
