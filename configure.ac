AC_INIT([mop], [0.1.0])
AC_CONFIG_SRCDIR([bin/ens2mop.c])
AC_CONFIG_AUX_DIR([.autotools])
AC_CONFIG_HEADERS([config.h:.autotools/config.h.in])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_AWK
AC_REQUIRE_AUX_FILE([tap-driver.sh])
PKG_PROG_PKG_CONFIG

AC_DEFUN([MOP_NEED], [
    AC_CHECK_HEADER([$1], [], [AC_MSG_ERROR([$1 is missing; install $4])])
    AC_SEARCH_LIBS([$3], [$2], [], [AC_MSG_ERROR([lib$2 is missing; install $4])])])
MOP_NEED([math.h], [m], [erfc], [the C library's headers])
MOP_NEED([pthread.h], [pthread], [pthread_create], [the C library's headers])
MOP_NEED([dlfcn.h], [dl], [dlopen], [the C library's headers])
MOP_NEED([zlib.h], [z], [gzbuffer], [zlib (Debian: zlib1g-dev)])
MOP_NEED([csv.h], [csv], [csv_parse], [libcsv (Debian: libcsv-dev)])
MOP_NEED([utf8proc.h], [utf8proc], [utf8proc_map], [utf8proc (Debian: libutf8proc-dev)])
MOP_NEED([gmp.h], [gmp], [__gmpq_init], [GMP (Debian: libgmp-dev)])
MOP_NEED([nlopt.h], [nlopt], [nlopt_optimize], [NLopt (Debian: libnlopt-dev)])

dnl Only mltree is linked with CHOLMOD, which brings the BLAS along.
mop_saved_libs=$LIBS
MOP_NEED([suitesparse/cholmod.h], [cholmod], [cholmod_factorize], [CHOLMOD (Debian: libsuitesparse-dev)])
LIBS=$mop_saved_libs
AC_SUBST([CHOLMOD_LIBS], [-lcholmod])

dnl Loading CBC takes longer than most searches do, so it is loaded when it is first needed. That takes
dnl the name under which the linker would have recorded it.
PKG_CHECK_MODULES([CBC], [cbc >= 2.10])
AC_CHECK_TOOL([OBJDUMP], [objdump], [false])
AC_MSG_CHECKING([for the name of the CBC library])
mop_saved_libs=$LIBS
LIBS="$CBC_LIBS $LIBS"
AC_LINK_IFELSE([AC_LANG_CALL([], [Cbc_solve])],
    [mop_cbc=$($OBJDUMP -p conftest$EXEEXT | awk '$1 == "NEEDED" && $2 ~ /^libCbc/ { print $2; exit }')])
LIBS=$mop_saved_libs
AS_IF([test -z "$mop_cbc"], [AC_MSG_ERROR([CBC is not there as a shared library; install coinor-libcbc-dev])])
AC_MSG_RESULT([$mop_cbc])
AC_DEFINE_UNQUOTED([CBC_LIBRARY], ["$mop_cbc"], [The file name of the CBC library.])
AC_DEFINE_UNQUOTED([CBC_FOLDER], ["$($PKG_CONFIG --variable=libdir cbc)"], [Where CBC was found.])
AC_SUBST([CBC_CFLAGS], [$(echo "$CBC_CFLAGS" | sed 's/-I/-isystem /g')])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make compiler warnings errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_ARG_ENABLE([debug], [AS_HELP_STRING([--enable-debug], [check the invariants of the engines, which is slow])])
AS_IF([test "$enable_debug" = yes], [AC_DEFINE([MOP_DEBUG], [1], [Check the invariants.])])

AC_CONFIG_LINKS([bin/sklearn2ens:bin/sklearn2ens])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
