//! Binds the installed hypre from its own headers, so that integer widths and signatures are right.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(hypre_has_superlu)");
    #[cfg(feature = "mpi")]
    if let Err(cause) = bind_hypre() {
        println!("cargo::error={cause}");
    }
}

#[cfg(feature = "mpi")]
fn bind_hypre() -> Result<(), String> {
    use std::path::PathBuf;

    let setting = |name: &str| {
        println!("cargo::rerun-if-env-changed={name}");
        std::env::var(name).ok().filter(|value| !value.is_empty())
    };
    let root = setting("HYPRE_DIR").map(PathBuf::from);
    let library = setting("HYPRE_LIB").unwrap_or_else(|| "HYPRE".into());
    let include = root.as_deref().unwrap_or("/usr".as_ref()).join("include");
    // Debian names each variant's folder after its library.
    let headers = [include.join(library.to_lowercase()), include]
        .into_iter()
        .find(|folder| folder.join("HYPRE_struct_ls.h").is_file())
        .ok_or("hypre's headers are missing: install libhypre-dev, or set HYPRE_DIR to hypre's prefix")?;
    let mpi = build_probe_mpi::probe().map_err(|_| "MPI is missing: install libopenmpi-dev, or set MPICC")?;

    let folders = mpi.include_paths.iter().chain([&headers]);
    let bindings = bindgen::builder()
        .header_contents(
            "bound.h",
            "#include <HYPRE_struct_ls.h>\n#include <HYPRE_parcsr_ls.h>\n#include <HYPRE.h>",
        )
        .clang_args(folders.map(|folder| format!("-I{}", folder.display())))
        .allowlist_item("HYPRE_.*")
        .blocklist_type("MPI_Comm")
        .generate_comments(false)
        .layout_tests(false)
        .parse_callbacks(Box::new(bindgen::CargoCallbacks::new().rerun_on_header_files(false)))
        .generate()
        .map_err(|error| format!("cannot read hypre's headers: {error}"))?
        .to_string();
    let defines =
        |name: &str| bindings.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name);
    for option in
        ["HYPRE_SEQUENTIAL", "HYPRE_SINGLE", "HYPRE_LONG_DOUBLE", "HYPRE_COMPLEX", "HYPRE_USING_GPU"]
    {
        if defines(option) {
            return Err(format!("this hypre has {option}; cdr-mpi needs one for MPI, CPUs and real doubles"));
        }
    }
    if defines("HYPRE_USING_DSUPERLU") {
        println!("cargo::rustc-cfg=hypre_has_superlu");
    }
    // Later releases have renamed the function.
    let alias =
        if defines("HYPRE_Initialize") { "" } else { "pub use self::HYPRE_Init as HYPRE_Initialize;" };
    let out = PathBuf::from(std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    std::fs::write(out.join("hypre.rs"), format!("{bindings}{alias}")).map_err(|error| error.to_string())?;

    for folder in root.iter().flat_map(|root| [root.join("lib"), root.join("lib64")]) {
        println!("cargo::rustc-link-search=native={}", folder.display());
        println!("cargo::rustc-link-arg=-Wl,-rpath,{}", folder.display());
    }
    println!("cargo::rustc-link-lib={library}");
    Ok(())
}
