"""What a WORKSPACE needs to use Manyways."""

load("//third_party:repositories.bzl", "bazel_stand_in", "debian_packages", "pkg_config_library")

def manyways_setup():
    """Declares the repositories that Manyways needs. Call it last, if you declare rules_cc or rules_java yourself."""

    # Bazel 4 downloads these three unless they are declared first. Debian's build of it has no version.
    if native.bazel_version.split(".")[0] in ("", "4"):
        for name in ("remote_coverage_tools", "rules_cc", "rules_java"):
            if not native.existing_rule(name):
                bazel_stand_in(name = name)
    debian_packages(name = "manyways_packages")
    pkg_config_library(name = "manyways_mpi", package = "ompi-c", defines = ["OMPI_SKIP_MPICXX"])
