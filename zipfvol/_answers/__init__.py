"""From a source and a request to a result, and from that to its views.

results      the plain types that the rest of this folder makes, and that views/ shows
options      from options to an estimator, and the table of those that cannot go together
fitting      a request, and its model fitted to a list
figures, bands
             what is read off a fitted model
pricing      the value of each row
advice       warnings that need both the file and the request
one_list, grouping, several_files, same_topic, ranking
             the answer for a list, for its groups, for files side by side, and for one topic's
checks       the results of compare and diagnose
estimate     the public result: an answer with its views as methods
estimating   the public function
saving       files that we write
"""
