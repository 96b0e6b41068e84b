//! A libgfortran whose parameter blocks have another layout.

use super::check_unreachable_units;
use crate::script::SOURCES;
use crate::support::guide::{project, shell};
use crate::support::{Executable, Streams, prefix, source, tool};

/// `script.f90`, after `preparation` has run in its folder.
fn script(preparation: &str) -> Executable {
    let folder = project(&[]);
    let sources = SOURCES.map(|path| source(path).display().to_string()).join(" ");
    let build = format!(
        "$GFORTRAN_7/bin/x86_64-conda-linux-gnu-gfortran.bin $PREFIX/include/denseqp-nag/nag_library.f90 \
         {sources} -c
         cp $GFORTRAN_7/lib/libgfortran.so.4 .
         cc *.o libgfortran.so.4 $(pkg-config --libs denseqp) -Wl,-rpath,$PWD:$GFORTRAN_7/lib -lm
         {preparation}"
    );
    tool(&mut shell(prefix(), &folder, &build));
    Executable::new(folder.join("a.out"))
}

#[test]
#[ignore = "make test-compilers"]
fn it_is_left_alone_and_the_standard_output_stays_in_order() {
    let script = script("");
    check_unreachable_units(&script);
    let commands = ["@write 6 one", "@x04baf 6 two", "@write 6 three"];
    assert_eq!(script.attempt(&commands, b"", Streams::Files).stdout, "one\ntwo\nthree\n");
}

/// As in a static link, which conda-forge's build does not allow.
#[test]
#[ignore = "make test-compilers"]
fn it_is_known_without_its_file_name() {
    let rename = "sed -i s/libgfortran.so.4/libanything.so.5/g a.out libgfortran.so.4
                  mv libgfortran.so.4 libanything.so.5";
    check_unreachable_units(&script(rename));
}
