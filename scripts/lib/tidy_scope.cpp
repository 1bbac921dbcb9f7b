// SPDX-License-Identifier: BSD-2-Clause
// A plugin that keeps clang-tidy's checks out of the system's headers.
//
// clang-tidy runs every check over all that a file includes, and then drops what it found in system
// headers. That is two thirds of its time. The static analyser does not go by this scope, but
// misc-no-recursion does, and so misses a cycle that passes through a system header's template.
#include <clang/AST/ASTConsumer.h>
#include <clang/AST/ASTContext.h>
#include <clang/Frontend/FrontendPluginRegistry.h>

namespace {

class Narrower : public clang::ASTConsumer {
    void HandleTranslationUnit(clang::ASTContext &context) override
    {
        std::vector<clang::Decl *> ours;
        for (clang::Decl *declaration : context.getTranslationUnitDecl()->decls())
            if (!context.getSourceManager().isInSystemHeader(declaration->getLocation()))
                ours.push_back(declaration);
        context.setTraversalScope(ours);
    }
};

class Action : public clang::PluginASTAction {
    std::unique_ptr<clang::ASTConsumer> CreateASTConsumer(clang::CompilerInstance & /*compiler*/,
                                                          llvm::StringRef /*file*/) override
    {
        return std::make_unique<Narrower>();
    }

    bool ParseArgs(const clang::CompilerInstance & /*compiler*/,
                   const std::vector<std::string> & /*arguments*/) override
    {
        return true;
    }

    ActionType getActionType() override { return AddBeforeMainAction; }
};

const clang::FrontendPluginRegistry::Add<Action> registered("tidy-scope", "skip system headers");

} // namespace
