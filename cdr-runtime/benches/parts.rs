//! Assembly and one multigrid cycle, in 2D and 3D: `cargo bench -p cdr-runtime`.

use cdr_runtime::bench::Assembled;
use cdr_runtime::{Expr, Grid, Problem, Stencil};
use criterion::{Criterion, Throughput};

/// A problem whose coefficients all vary, and do not separate.
fn problem(grid: Grid) -> Problem {
    let third = if grid.dimension() == 3 { "z" } else { "0" };
    let formula = |text: &str| text.replace('z', third).parse::<Expr>().expect("the formula is valid");
    let velocity = ["sin(x*y + z)", "cos(x - y*y)", "x*y*z"].into_iter().take(grid.dimension());
    Problem::new(grid)
        .diffusion(formula("2 + sin(3*x*y + z)"))
        .velocity(velocity.map(formula))
        .reaction(formula("exp(x*y - z)"))
        .exact(formula("cos(5*x*y + 2*z)"))
        .manufactured(true)
}

fn main() -> Result<(), cdr_runtime::Error> {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for grid in [Grid::unit_square(512)?, Grid::unit_cube(64)?] {
        let mut group = criterion.benchmark_group(format!("{}d", grid.dimension()));
        group.throughput(Throughput::Elements(grid.node_count() as u64));
        let problem = problem(grid);
        for stencil in [Stencil::Mass, Stencil::Short] {
            let problem = problem.clone().stencil(stencil);
            group.bench_function(format!("assembly/{stencil}"), |bencher| {
                bencher.iter(|| Assembled::new(&problem).expect("the problem is valid"));
            });
        }
        let mut system = Assembled::new(&problem)?;
        system.residual();
        // The first cycle builds the hierarchy.
        system.cycle();
        group.bench_function("cycle", |bencher| bencher.iter(|| system.cycle()));
        group.finish();
    }
    criterion.final_summary();
    Ok(())
}
