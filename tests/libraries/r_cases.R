# The R side of r_cases.py. It evaluates a line of standard input at a time, and answers each with a line.
suppressMessages({
  library(gbm)
  library(randomForest)
  library(ranger)
})

# The recipes of ens2mop(1), word for word. m is the model, and d the data that it was trained on.
recipes <- alist(
  randomForest =
    local({v <- rownames(m$importance); p <- c(list(trees = m$ntree,
    feature = v, class = m$classes, unordered = v[m$forest$ncat > 1],
    intercept = sprintf("%.17g", m$coefs[1]),
    scale = sprintf("%.17g", m$coefs[2])), category = lapply(d[v],
    function(x) levels(if (is.character(x)) factor(x) else x)));
    n <- do.call(rbind, lapply(1:m$ntree, function(k)
    cbind(tree = k, getTree(m, k, labelVar = TRUE))));
    write.csv(merge(data.frame(tree = 0, property = rep(names(p),
    lengths(p)), value = unlist(p)), rapply(n, sprintf, "numeric",
    how = "replace", fmt = "%.17g"), all = TRUE), "nodes.csv")})
  , ranger =
    local({f <- m$forest; v <- f$independent.variable.names; y <- f$levels;
    p <- c(list(trees = f$num.trees, feature = v,
    class = if (is.null(y)) sort(f$class.values) else y,
    unordered = v[!f$is.ordered]), category = modifyList(lapply(d[v],
    function(x) levels(if (is.character(x)) factor(x) else x)),
    as.list(f$covariate.levels)));
    n <- do.call(rbind, lapply(1:f$num.trees, function(k)
    within(cbind(tree = k, suppressWarnings(treeInfo(m, k))),
    {splitval <- f$split.values[[k]];
    if (length(y)) prediction <- y[match(splitval, seq_along(y))]})));
    write.csv(merge(data.frame(tree = 0, property = rep(names(p),
    lengths(p)), value = unlist(p)), rapply(n, sprintf, "numeric",
    how = "replace", fmt = "%.17g"), all = TRUE), "nodes.csv")})
  , gbm =
    local({v <- m$var.names; p <- c(list(trees = length(m$trees),
    feature = v, class = m$classes, unordered = v[m$var.type > 0],
    intercept = sprintf("%.17g", m$initF),
    distribution = m$distribution$name,
    best = which.min(if (m$train.fraction < 1) m$valid.error else
    m$cv.error), c.splits = sapply(m$c.splits, paste, collapse = " ")),
    category = Filter(is.character, setNames(m$var.levels, v)));
    n <- do.call(rbind, lapply(seq_along(m$trees), function(k)
    cbind(tree = k, pretty.gbm.tree(m, k))));
    write.csv(merge(data.frame(tree = 0, property = rep(names(p),
    lengths(p)), value = unlist(p)), rapply(n, sprintf, "numeric",
    how = "replace", fmt = "%.17g"), all = TRUE), "nodes.csv")})
) # end of the recipes

save_by_recipe <- function() eval(recipes[[tail(class(m), 1)]])

# `one` makes the table of tree k.
save_bare <- function(count, one) {
  write.csv(do.call(rbind, lapply(seq_len(count), function(k) cbind(tree = k, one(k)))), "nodes.csv")
}

make_data <- function(n = 500, gaps = FALSE) {
  d <- data.frame(
    dose = round(rnorm(n), 3),
    unused = 1,
    level = 1e6 + 10 * runif(n),
    colour = factor(sample(6, n, TRUE), 1:6, c("red", "sky blue", "a,b", "10", "2", "black")),
    size = ordered(sample(4, n, TRUE), 1:4, c("small", "medium", "large", "huge")),
    town = sample(c("Ayr", "Ely", "Rye"), n, TRUE),
    lot = factor(sprintf("lot%02d", sample(rep_len(1:40, n))))
  )
  d$y <- with(d, sin(3 * dose) + cos(level) + as.integer(colour) %% 3 + as.integer(size) / 2 +
    (town == "Ely") + as.integer(lot) %% 2 + runif(n) + 2)
  d$four <- cut(rank(d$y), 4, c("low", "fair", "good", "top one"))
  d$flag <- as.numeric(d$y > median(d$y))
  d$two <- factor(d$flag, 0:1, c("no", "yes"))
  d$count <- rpois(n, 20 * d$y)
  d$group <- rep_len(1:20, n)
  for (name in if (gaps) c("dose", "colour", "size")) d[[name]][runif(n) < 0.1] <- NA
  d
}

# R does not read decimals exactly, so numbers travel in hexadecimal.
exactly <- function(x) if (is.numeric(x)) ifelse(is.na(x), NA, sprintf("%a", as.double(x))) else x

save_rows <- function(rows) write.csv(lapply(rows, exactly), "rows.csv", row.names = FALSE, na = "")

load_rows <- function() {
  x <- read.csv("rows.csv", colClasses = "character", na.strings = "", blank.lines.skip = FALSE)
  for (name in names(x)) {
    like <- d[[name]]
    known <- levels(as.factor(like))
    x[[name]] <- if (is.numeric(like)) as.numeric(x[[name]]) else
      factor(x[[name]], union(known, x[[name]]), ordered = is.ordered(like) || is.character(like))
  }
  x
}

# Taken from the model itself, and not from the tables that are under test.
thresholds <- function() {
  splits <- switch(tail(class(m), 1),
    randomForest = list(c(NA, rownames(m$importance))[m$forest$bestvar + 1], m$forest$xbestsplit),
    ranger = with(m$forest, list(
      ifelse(unlist(lapply(child.nodeIDs, `[[`, 1)) > 0,
        independent.variable.names[unlist(split.varIDs) + 1], NA),
      unlist(split.values)
    )),
    gbm = list(c(NA, m$var.names)[unlist(lapply(m$trees, `[[`, 1)) + 2], unlist(lapply(m$trees, `[[`, 2)))
  )
  numeric <- splits[[1]] %in% names(Filter(is.numeric, d))
  data.frame(feature = splits[[1]][numeric], at = splits[[2]][numeric])
}

commands <- file("stdin", "r")
while (length(command <- readLines(commands, 1))) {
  cat(tryCatch({
    capture.output(suppressMessages(suppressWarnings(eval(parse(text = command), globalenv()))))
    "done"
  }, error = function(fault) gsub("\n", " ", conditionMessage(fault))), "\n", sep = "")
  flush(stdout())
}
